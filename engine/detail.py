"""How much a judgement says. The verdict, and any figure that is given, are the same in each case."""

from ..calc.immutable import immutable


@immutable(kw_only=True, eq=False)
class Detail:
    remarks: bool  # the doubts and warnings, the results in words, and figures with no chart or limit
    evidence: bool  # the findings that pass, workings, budgets, worst points, hints, scope and notes


WHOLE = Detail(remarks=True, evidence=True)
OBJECTIONS = Detail(remarks=True, evidence=False)  # as `check` prints them
VERDICT = Detail(remarks=False, evidence=False)  # as the archive lists it
