"""Seeded programs in the bundled languages, for comparisons and benchmarks."""

from dataclasses import dataclass
from itertools import count
from random import Random

from harness import ROOT

RULES = ROOT / "crates/languages/rules"


def lambda_sub(dice: Random, depth: int, faulty: float = 0) -> str:
    """A term for lambda_sub.pl with 2^depth leaves and open base types. `faulty` is the share of tests that may be real."""
    fresh = count()

    def expression(depth: int, scope: list[str]) -> str:
        if depth == 0:
            return f"var({dice.choice(scope)})" if scope and dice.random() < 0.5 else dice.choice(["int(1)", "real(0.5)"])
        first, form = expression(depth - 1, scope), dice.random()
        if form < 0.3:
            name = f"x{next(fresh)}"
            return f"apply(lambda({name},base(_),{expression(depth - 1, [*scope, name])}),{first})"
        second = expression(depth - 1, scope)
        test = expression(0, scope) if dice.random() < faulty else "int(0)"
        return f"op(+,{first},{second})" if form < 0.8 else f"if({test},{first},{second})"

    return expression(depth, [])


@dataclass
class Ml:
    """One program as source text, in OCaml, and as a term for ml.pl."""

    source: str
    ocaml: str
    term: str
    is_value: bool = False


@dataclass
class Name:
    text: str
    #: What it is meant for: "int", "bool", "fun" or "any". Most uses respect that, so many programs have a type.
    kind: str
    #: OCaml generalises only values, so any other definition is hidden in a function of `()` there.
    is_thunk: bool = False


def ml(dice: Random, depth: int, kind: str = "fun", scope: tuple[Name, ...] = ()) -> Ml:
    def part(kind: str, *bound: Name) -> Ml:
        outer = tuple(name for name in scope if all(name.text != new.text for new in bound))
        return ml(dice, depth - dice.randint(1, 2), kind if dice.random() < 0.97 else "any", (*outer, *bound))

    def form(source: str, ocaml: str, term: str, *parts: Ml, is_value: bool = False) -> Ml:
        return Ml(f"({source.format(*(one.source for one in parts))})", f"({ocaml.format(*(one.ocaml for one in parts))})",
                  term.format(*(one.term for one in parts)), is_value)

    x, f = dice.choice("abcxyz"), dice.choice("fgh")
    fitting = [name for name in scope if kind in (name.kind, "any") or name.kind == "any" and dice.random() < 0.4]
    if fitting and (depth <= 0 or dice.random() < 0.15):
        name = dice.choice(fitting)
        return Ml(name.text, f"({name.text} ())" if name.is_thunk else name.text, f"var({name.text})", not name.is_thunk)
    shape = kind if depth <= 0 else dice.choice([kind] * 4 + ["let", "let", "app", "app", "if", "letrec"])
    match dice.choice(["fun", "fun", "int", "bool"]) if shape == "any" else shape:
        case "int" if depth <= 0:
            return Ml("1", "1", "num(1)", True)
        case "int":
            sign, name = dice.choice([("+", "add"), ("-", "sub")])
            return form(f"{{}} {sign} {{}}", f"{{}} {sign} {{}}", f"{name}({{}},{{}})", part("int"), part("int"))
        case "bool":
            return form("iszero {}", "{} = 0", "iszero({})", part("int"))
        case "fun":
            body = part("any", Name(x, dice.choice(["any", "any", "fun"])))
            return form(f"proc ({x}) {{}}", f"fun {x} -> {{}}", f"proc({x},{{}})", body, is_value=True)
        case "if":
            return form("if {} then {} else {}", "if {} then {} else {}", "if({},{},{})", part("bool"), part(kind), part(kind))
        case "app":
            return form("{} {}", "{} {}", "app({},{})", part("fun"), part(kind))
        case "let":
            value = part("fun")
            body, unit = part(kind, Name(f, "fun", not value.is_value)), "" if value.is_value else " ()"
            return form(f"let {f} = {{}} in {{}}", f"let {f}{unit} = {{}} in {{}}", f"let({f},{{}},{{}})", value, body)
        case _:
            value, body = part("any", Name(f, "fun"), Name(x, "any")), part(kind, Name(f, "fun"))
            return form(f"letrec {f}({x}) = {{}} in {{}}", f"let rec {f} {x} = {{}} in {{}}", f"letrec({f},{x},{{}},{{}})",
                        value, body)
