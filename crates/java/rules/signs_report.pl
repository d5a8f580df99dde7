% What `horntype java signs` prints, given the least solution.

rule_summary('division-by-zero', 'The divisor is zero whenever the division is reached').
rule_summary('negative-array-size', 'The size is negative whenever the array is created').
rule_summary('negative-array-index', 'The index is negative whenever the array is accessed').

report(signs(Fields, Methods, Uses), Items) :-
    findall(Item, ( member(Entry, Fields), field_item(Entry, Item)
                  ; member(Entry, Methods), method_item(Entry, Item)
                  ; member(Use, Uses), use_item(Use, Item)
                  ), Items).

field_item(Field-Sign, inferred(At, Field, none, Text)) :-
    field(Field, _, Type, _, At),
    sign_text(Type, Sign, Text).

method_item(Method-signature(Parameters, _, _), inferred(At, Method, Name, Text)) :-
    method(Method, _, _, _, _, At),
    member(Name-Sign, Parameters),
    variable(Method, Name, Type, _, _),
    sign_text(Type, Sign, Text).
method_item(Method-signature(_, Own, Dispatched), inferred(At, Method, return, Text)) :-
    method(Method, _, Modifiers, _, Type, At),
    ( memberchk(abstract, Modifiers) -> Sign = Dispatched ; Sign = Own ),
    sign_text(Type, Sign, Text).

sign_text(Type, Sign, ['{', Text, '}']) :-
    numeric(Type),
    present(Sign, Members),
    findall(Symbol, ( member(Member, Members), Type-Member \== char-neg, symbol(Member, Symbol) ), Symbols),
    atomic_list_concat(Symbols, ',', Text).

symbol(neg, -).
symbol(zero, '0').
symbol(pos, +).

% A bit that nothing constrains is still unbound.
present(Sign, Members) :- findall(Member, ( member(Member-Bit, Sign), Bit == 1 ), Members).

use_item(use(Kind, Sign, Live, At), finding(Rule, warning, At, [Message], [label([Label]), note([Note])])) :-
    Live == 1,
    present(Sign, [Only]),
    once(fault(Kind, Only, Rule, Message, Label, Note)).

fault(divisor(Type), zero, 'division-by-zero', 'division by zero', 'this is always zero or NaN',
      'the result is infinite or NaN') :- real(Type).
fault(divisor(_), zero, 'division-by-zero', 'division by zero', 'this is always zero',
      'dividing an integer by zero throws ArithmeticException').
fault(size, neg, 'negative-array-size', 'the size of this array is negative', 'this is always negative',
      'this throws NegativeArraySizeException').
fault(index, neg, 'negative-array-index', 'this array index is negative', 'this is always negative',
      'this throws ArrayIndexOutOfBoundsException').
