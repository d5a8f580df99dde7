"""Small random Java programs that compile: arithmetic in every numeric type, every kind of jump, calls and overriding."""

import random
from dataclasses import dataclass, field, replace

TYPES = ["int"] * 6 + ["long", "long", "double", "float", "short", "byte", "char"]
REALS = ("float", "double")
EXTREMES = {"int": ["2147483647", "-2147483648", "65536"], "long": ["9223372036854775807L", "-9223372036854775808L"],
            "double": ["1e308", "-1e308", "4.9e-324", "-0.0", "0.5"], "float": ["3e38f", "1e-45f", "-0.5f"],
            "short": ["32767", "-32768"], "byte": ["127", "-128"], "char": ["65535"]}


def promoted(*kinds: str) -> str:
    return next((wide for wide in ("double", "float", "long") if wide in kinds), "int")


@dataclass
class Method:
    callee: str
    result: str
    parameters: list[str]


@dataclass
class Scope:
    result: str
    methods: list[Method]
    variables: dict[str, str]
    jumps: list[str] = field(default_factory=list)


class Generator:
    def __init__(self, seed: int) -> None:
        self.random, self.count = random.Random(seed), 0
        self.pick = self.random.choice
        # Few operators in a program keep its signs sharp, and only a sharp sign can be wrong.
        self.operators = self.random.sample(["+", "+", "-", "*", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"], 3)
        self.types = self.random.sample(TYPES, 2)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def name(self, prefix: str) -> str:
        self.count += 1
        return f"{prefix}{self.count}"

    def literal(self, kind: str) -> str:
        if self.chance(0.15):
            return self.pick(EXTREMES[kind])
        return self.pick(["0", "1", "2", "31"] + ["-1", "-3"] * (kind != "char"))

    def value(self, wanted: str, scope: Scope, depth: int = 2) -> str:
        if self.chance(0.25):
            return f"({wanted}) ({self.literal(wanted)})"
        text, kind = self.expression(scope, depth)
        return text if kind == wanted else f"({wanted}) ({text})"

    def operator(self, *kinds: str) -> str:
        operator = self.pick(self.operators)
        return operator if operator in "+-*/%" or not set(kinds) & set(REALS) else self.pick("+-*/%")

    def expression(self, scope: Scope, depth: int) -> tuple[str, str]:
        """Never a constant, which the compiler would fold, overflow and all."""
        name, kind = self.pick(list(scope.variables.items()))
        if depth == 0:
            return name, kind
        match self.random.randrange(12):
            case 0 | 1 | 2 | 3:
                (left, kind), other = self.expression(scope, depth - 1), self.pick(self.types)
                operands, operator = [(left, kind), (f"({self.value(other, scope, depth - 1)})", other)], self.operator(kind, other)
                (left, kind), (right, other) = self.random.sample(operands, 2)
                return f"({left}\n{operator} {right})", promoted(kind) if operator[0] in "<>" else promoted(kind, other)
            case 4:
                return f"({self.pick('-' if kind in REALS else '-~')}{name})", promoted(kind)
            case 5:
                return self.pick([f"({name}++)", f"(--{name})", f"({name} = {self.value(kind, scope, depth - 1)})"]), kind
            case 6:
                first, second = (self.value(kind, scope, depth - 1) for _ in range(2))
                return f"({self.test(scope, depth - 1)} ? {first} : {second})", kind
            case 7 | 8 if scope.methods:
                return self.call(self.pick(scope.methods), scope, depth - 1)
            case 9 if self.chance(0.3):
                size, index = (self.value("int", scope, 0) for _ in range(2))
                return f"((new int[{size} % 4])\n[{index}])" if self.chance(0.5) else f"(new byte[(byte) {size}].length)", "int"
            case _:
                return name, kind

    def call(self, method: Method, scope: Scope, depth: int) -> tuple[str, str]:
        return f"{method.callee}({', '.join(self.value(kind, scope, depth) for kind in method.parameters)})", method.result

    def test(self, scope: Scope, depth: int = 1) -> str:
        if depth > 0 and self.chance(0.25):
            return f"{self.pick(['', '!'])}({self.test(scope, 0)} {self.pick(['&&', '||'])} {self.test(scope, 0)})"
        right = "0" if self.chance(0.5) else self.value(self.pick(self.types), scope, depth)
        return f"{self.expression(scope, depth)[0]} {self.pick(['<', '<=', '>', '>=', '==', '!='])} {right}"

    def block(self, scope: Scope, depth: int, *jumps: str) -> str:
        inner = replace(scope, variables=dict(scope.variables), jumps=scope.jumps + list(jumps))
        return "{\n" + "".join(self.statement(inner, depth) + "\n" for _ in range(self.random.randint(1, 3))) + "}"

    def statement(self, scope: Scope, depth: int) -> str:
        name, kind = self.pick(list(scope.variables.items()))
        label = self.name("l")

        def block(*jumps: str) -> str:
            return self.block(scope, depth - 1, *jumps)

        match self.random.randrange(12 if depth > 0 else 6):
            case 0 | 1:
                return f"{name} = {self.value(kind, scope)};"
            case 2:
                return f"{name} {self.operator(kind)}= {self.value(kind, scope, 1)};"
            case 3:
                declaration = f"{kind} v{label} = {self.value(kind, scope)};"
                scope.variables[f"v{label}"] = kind
                return declaration
            case 4 | 5:
                jump = self.pick([*scope.jumps * 2, f"return {self.value(scope.result, scope, 1)}", "throw new RuntimeException()"])
                return f"if ({self.test(scope)}) {jump};"
            case 6:
                return f"if ({self.test(scope)}) {block()} else {block()}"
            case 7:
                body = block("break", f"break {label}", f"continue {label}")
                return f"{label}: " + self.pick([f"for (int i{label} = 0; i{label} < 3; i{label}++) {body}",
                                                 f"for (int i{label} : new int[2]) {body}",
                                                 f"do {body} while ({self.test(scope)} && Fuel.left-- > 0);",
                                                 f"while ({self.test(scope)} && Fuel.left-- > 0) {body}"])
            case 8:
                last = self.pick(["default", "case 2"])
                return f"switch ({self.value('int', scope, 1)}) {{ case 0: {block('break')} case 1: {block()} break; {last}: {block()} }}"
            case 9:
                return f"{label}: {block(f'break {label}')}"
            case _:
                handler, last = f" catch (RuntimeException e{label}) {block()}", f" finally {block()}"
                return f"try {block()}{self.pick([handler, last, handler + last])}"

    def method(self, head: str, method: Method, scope: Scope) -> str:
        parameters = {self.name("p"): kind for kind in method.parameters}
        fields = dict(self.random.sample(list(scope.variables.items()), self.random.randint(0, 1)))
        inner = Scope(method.result, scope.methods, fields | parameters)
        body = "".join(self.statement(inner, 2) + "\n" for _ in range(self.random.randint(0, 2)))
        listed = ", ".join(f"{kind} {name}" for name, kind in parameters.items())
        return f"{head}({listed}) {{\n{body}return {self.value(method.result, inner, 1)};\n}}\n"

    def signature(self, callee: str) -> Method:
        return Method(callee, self.pick(self.types), self.random.choices(self.types, k=self.random.randint(1, 2)))

    def fields(self, modifier: str, scope: Scope) -> str:
        text = ""
        for _ in range(2):
            name, kind = self.name("f"), self.pick(self.types)
            value = self.value(kind, scope, 1) if scope.variables else f"({kind}) ({self.literal(kind)})"
            text += f"{modifier}{kind} {name}{self.pick(['', f' = {value}', f' = {value}'])};\n"
            scope.variables[name] = kind
        return text

    def program(self, name: str) -> str:
        statics = Scope("", [], {})
        text = f"class {name} {{\n" + self.fields("static ", statics)
        for _ in range(4):
            method = self.signature(self.name("m"))
            text += self.method(f"static {method.result} {method.callee}", method, statics)
            statics.methods.append(method)
        text += self.fields("static ", statics)
        virtual = self.signature("act")
        for own, heading in [("Base", "Base"), ("Derived", "Derived extends Base")]:
            members = Scope("", list(statics.methods), dict(statics.variables))
            text += f"static class {heading} {{\n" + self.fields("", members)
            text += self.method(f"{virtual.result} act", virtual, members)
            members.methods += [virtual] * 3 + [replace(virtual, callee="super.act")] * (own == "Derived")
            target, kind = list(members.variables.items())[-1]
            text += f"{own}() {{\n{target} = {self.value(kind, members, 1)};\n}}\n}}\n"
        objects = [replace(virtual, callee=callee) for callee in ("new Base().act", "((Base) new Derived()).act")]
        calls = (self.call(method, statics, 0)[0] for method in (statics.methods + objects) * 2)
        body = "".join(f"try {{ {call}; }} catch (RuntimeException e) {{}}\n" for call in calls)
        return (f"{text}static class Fuel {{ static int left = 50; }}\n"
                f"public static void main(String[] arguments) {{\n{body}}}\n}}\n")


def program(name: str, seed: int) -> str:
    return Generator(seed).program(name)
