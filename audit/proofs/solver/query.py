"""Reads the assertions of a query that Halmos wrote in SMT-LIB. What it does not know raises NotImplementedError."""

import re
from functools import reduce

from terms import FALSE, TRUE, bitwise_and, choose, complement, concat, constant, equal, extract, product, select, term

CONDITIONS = {"and", "or", "not", "=>", "bvule", "bvult", "bvuge", "bvugt", "bvsle", "bvslt", "bvsge", "bvsgt"}
OPERATIONS = {"bvadd", "bvor", "bvxor", "bvshl", "bvlshr", "bvashr"}


def read_assertions(text):
    names = {"true": TRUE, "false": FALSE}
    assertions = []
    for command, *args in parse(text):
        if command == "declare-fun":
            names[args[0]] = declare(*args)
        elif command == "assert":
            assertion = read(args[0], names)
            if assertion.op == "=" and assertion.args[0].op == "array":
                # Halmos names the array after each write.
                names[assertion.args[0].args[0]] = assertion.args[1]
            else:
                assertions.append(assertion)
    return assertions


def parse(text):
    stack = [[]]
    for token in re.findall(r";[^\n]*|\|[^|]*\||[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def declare(name, parameters, sort):
    if sort[0] == "Array":
        return term("array", int(sort[2][2]), name)
    return term("function" if parameters else "apply", 0 if sort == "Bool" else int(sort[2]), name)


def read(expression, names):
    while isinstance(expression, list) and expression[0] == "let":
        names = names | {name: read(value, names) for name, value in expression[1]}
        expression = expression[2]
    if isinstance(expression, str):
        if expression not in names:
            raise NotImplementedError(expression)
        return names[expression]
    head, *rest = expression
    if head == "_":
        return constant(int(rest[0].removeprefix("bv")), int(rest[1]))
    args = [read(arg, names) for arg in rest]
    return indexed(*head[1:], x=args[0]) if isinstance(head, list) else call(head, args, names)


def indexed(op, *indexes, x):
    numbers = [int(index) for index in indexes]
    if op == "extract":
        return extract(x, numbers[1], numbers[0] - numbers[1] + 1)
    if op == "zero_extend":
        return concat([constant(0, numbers[0]), x]) if numbers[0] else x
    raise NotImplementedError(op)


def call(op, args, names):
    width = args[0].width
    if op in CONDITIONS:
        return term(op, 0, *args)
    if op in OPERATIONS:
        return term(op, width, *args)
    if op == "=" and len(args) == 2:
        return equal(*args)
    if op == "distinct" and len(args) == 2:
        return term("not", 0, equal(*args))
    if op == "ite":
        return choose(*args)
    if op == "concat":
        return concat(args)
    if op == "bvand":
        return reduce(bitwise_and, args)
    if op == "bvnot":
        return complement(*args)
    if op == "select":
        return select(*args)
    if op == "store":
        return term("store", width, *args)
    # Halmos declares the EVM's product and quotient as unknown functions of these names.
    if op in ("bvmul", "f_evm_bvmul_256"):
        return reduce(product, args)
    if op == "f_evm_bvudiv_256":
        return term("quotient", width, *args)
    if op in names:
        return term("unknown", names[op].width, op, *args)
    raise NotImplementedError(op)
