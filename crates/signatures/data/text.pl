% Built-ins and libraries on atoms, strings and characters.

:- library(system, system).

atom_length(++text, ?integer).
atom_codes(text >> atom, text >> list(integer)) :- needs(bound(1) ; ground(2)).
atom_chars(text >> atom, text >> list(atom)) :- needs(bound(1) ; ground(2)).
char_code(?(atom or string) >> atom, ?integer) :- needs(bound(1) ; bound(2)).
atom_number(?text >> atom, number) :- needs(bound(1) ; bound(2)).
number_codes(number, ?text >> list(integer)) :- needs(bound(1) ; ground(2)).
number_chars(number, ?text >> list(atom)) :- needs(bound(1) ; ground(2)).
number_string(number, text >> string) :- needs(bound(1) ; ground(2)).
name(text >> (atom or number), text >> list(integer)) :- needs(bound(1) ; ground(2)).
atom_string(text >> atom, text >> string) :- needs(ground(1) ; ground(2)).
atom_to_term(text >> atom, any, any) :- needs(bound(1) ; bound(2)).
term_to_atom(any, text >> atom).
term_string(any, text >> string).
term_string(any, text >> string, options).
read_term_from_atom(text >> atom, any, options).
upcase_atom(++text, text >> atom).
downcase_atom(++text, text >> atom).
atom_concat(?atomic >> atom, ?atomic >> atom, ?atomic >> atom) :-
    needs(bound(1) ; bound(3)), needs(bound(2) ; bound(3)).
atomic_concat(++atomic, ++atomic, atomic >> atom).
atomic_list_concat(++list(atomic), atomic >> atom).
atomic_list_concat(list(atomic) >> list(atom), ++atomic, atomic >> atom) :- needs(ground(1) ; bound(3)).
atomics_to_string(++list(atomic), atomic >> string).
atomics_to_string(list(atomic), ++atomic, atomic >> string) :- needs(ground(1) ; bound(3)).
atom_prefix(++text, text).
sub_atom(++text, ?integer, ?integer, ?integer, ?text >> atom).
sub_atom_icasechk(++text, ?integer, ++text).
sub_string(++text, ?integer, ?integer, ?integer, ?text >> string).
string_concat(?text >> string, ?text >> string, ?text >> string) :-
    needs(bound(1) ; bound(3)), needs(bound(2) ; bound(3)).
string_length(++text, integer).
string_chars(text >> string, text >> list(atom)) :- needs(ground(1) ; ground(2)).
string_codes(text >> string, text >> list(integer)) :- needs(ground(1) ; ground(2)).
string_code(?integer, ++text, character >> integer).
get_string_code(++number, ++text, integer).
string_lower(++text, text >> string).
string_upper(++text, text >> string).
string_bytes(text >> string, text >> list(integer), ++atom) :- needs(ground(1) ; ground(2)).
text_to_string(++(atom or string or list(integer) or list(atom)), text >> string).
text_concat(text, text, text) :- needs(bound(1) ; bound(3)), needs(bound(2) ; bound(3)).
split_string(++text, ++text, ++text, [string|list(string)]).
char_type(?character >> atom, character_class) :- needs(bound(1) ; bound(2)).
code_type(?character >> integer, character_class) :- needs(bound(1) ; bound(2)).
normalize_space(+sink, ++text).
collation_key(++text, atomic).
wildcard_match(++text, ++text).
format_time(+sink, ++text, +(number or date)).
format_time(+sink, ++text, +(number or date), ++ {posix, current}).
file_base_name(++text, text >> atom).
file_directory_name(++text, text >> atom).
file_name_extension(text, text >> atom, text) :- needs(bound(1) ; bound(3)).
is_absolute_file_name(@nonvar) :- test.

:- library(backcomp, backward_compatibility).

concat_atom(list(atomic), atomic >> atom) :- needs(ground(1) ; bound(2)).
concat_atom(list(atomic) >> list(atom), ++atomic, atomic >> atom) :- needs(ground(1) ; bound(3)).
string_to_atom(text >> string, text >> atom) :- needs(ground(1) ; ground(2)).
string_to_list(text >> string, text >> list(integer)) :- needs(ground(1) ; ground(2)).
sumlist(++list(evaluable), number).

:- library(strings, strings).

string_lines(text >> string, list(atomic) >> list(string)) :- needs(bound(1) ; ground(2)).
dedent_lines(++text, atomic >> string, options).
indent_lines(any, ++text, atomic >> string).

:- library(gensym, gensym).

gensym(++atomic, atomic >> atom).

:- library(codesio, codesio).

format_to_codes(++text, any, list(integer)).
write_to_codes(@any, list(integer)).
read_from_codes(text, any).

:- library(ctypes, ctypes).

is_alnum(?character >> integer).
is_alpha(?character >> integer).
is_csym(?character >> integer).
is_csymf(?character >> integer).
is_digit(?character >> integer).
is_graph(?character >> integer).
is_lower(?character >> integer).
is_upper(?character >> integer).
is_punct(?character >> integer).
is_space(?character >> integer).
is_white(?character >> integer).

:- library(dcg/basics, dcg_basics).

blank([character|T], T).
blanks(ending(character, T), T).
white([character|T], T).
whites(ending(character, T), T).
blanks_to_nl(ending(character, T), T).
nonblank(C and character, [C and character|T], T).
nonblanks(list(C and character), ending(C and character, T), T).
digit(C and character, [C and character|T], T).
digits(list(C and character), ending(C and character, T), T).
xdigit(character >> integer, [character|T], T).
xdigits(list(character) >> list(integer), ending(character, T), T).
xinteger(integer, [character|ending(character, T)], T).
integer(evaluable >> integer, [character|ending(character, T)], T).
float(float, [character|ending(character, T)], T).
number(?number, [character|ending(character, T)], T).
alpha_to_lower(any, [any|T], T).
prolog_var_name(text >> atom, [character|ending(character, T)], T).
atom(++nonvar, ending(integer, T), T).
string(list(C), ending(C, T), T).
string_without(any, list(C), ending(C, T), T).
eol(ending(integer, T), T).
eos([], []).
remainder(T, T, []).

:- library(utf8, utf8).

utf8_codes(list(any), ending(any, T), T).

:- library(base64, base64).

base64(text, text) :- needs(bound(1) ; bound(2)).

:- library(date, date).

parse_time(++text, float).
parse_time(++text, atom, float).
day_of_the_week({date(evaluable, evaluable, evaluable)}, integer).
