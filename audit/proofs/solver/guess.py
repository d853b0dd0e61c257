"""Turns a solution over integers into a guess at a counterexample, which the solver of bits then only has to check."""

from query import parse


class Guess:
    def __init__(self, restatement):
        self.restatement = restatement
        # The restatement does not tie a word to its single bits, so the word's value means nothing.
        bitmaps = {x.args[0].args[0] for x in restatement.restated if x.op == "bit"}
        self.inputs = [x for x in restatement.restated if x.op == "apply" and x.width and x.args[0] not in bitmaps]

    def question(self):
        """What to ask after `check-sat`."""
        names = {self.restatement.value(part) for x in self.inputs for part in (x, *x.args[1:])}
        return f"(get-value ({' '.join(sorted(names))}))"

    def assertions(self, answer):
        """SMT-LIB that fixes each input, and each entry of storage that is read, to its value in `answer`."""
        values = dict(parse(answer)[1])

        def word(x):
            return f"(_ bv{values[self.restatement.value(x)]} {x.width})"

        lines, arrays = [], {}
        for x in self.inputs:
            name, *key_words = x.args
            if not key_words:
                lines.append(f"(assert (= {name} {word(x)}))")
                continue
            key = word(key_words[0])
            for higher in key_words[1:]:
                key = f"(concat {word(higher)} {key})"
            if name not in arrays:
                arrays[name] = f"rest{len(arrays)}"
                key_width = sum(part.width for part in key_words)
                lines.append(f"(declare-fun {arrays[name]} () (Array (_ BitVec {key_width}) (_ BitVec {x.width})))")
            arrays[name] = f"(store {arrays[name]} {key} {word(x)})"
        return "\n".join(lines + [f"(assert (= {name} {array}))" for name, array in arrays.items()])
