"""Files that lie beside draws and might pass for a table of them, and what to give in their place."""

import re
from pathlib import Path

from riskproj.errors import InputError

_ESTIMATES = "holds ADMB's point estimates, not draws; give the .psv file that -mcsave writes beside it"
_SYNTHESIS = (
    "and holds no draws. Give posteriors.sso, which the model writes when it is run with -mcmc and then -mceval; "
    "or project the fit itself, with `riskproj import {folder} --out DIR`"
)
_REPORT = f"is Stock Synthesis's report of one fit, {_SYNTHESIS}"
_CORRELATIONS = f"is Stock Synthesis's table of the optimiser's correlations, {_SYNTHESIS}"
_OTHER = f"is one of Stock Synthesis's files for a single fit, {_SYNTHESIS}"
_YEAR, _REST = r"[ \t]*(1[89]|20)\d\d", r"[ \t,]*(#.*)?\n"

_BY_START = {
    r"# Number of parameters ?=": _ESTIMATES,
    r" *index +name +value +std[. ]dev": _ESTIMATES,
    r" *The logarithm of the determinant of the hessian": _ESTIMATES,
    r"(#.*\n|\n)*(format|title|draws) *= *[\d\"']": "is a file of settings, not draws; try `riskproj check` on it",
    r"(.*\n){0,20} *active-i\s+active-j\s": _CORRELATIONS,
    r"(#V3\.|SS-V3\.)(.*\n){0,20}StartTime:(.*\n){1,6}Data_File:": _REPORT,
    r"(#V|#?SS-V)3\.\d\d(\S*[ \t]*\n|.*(_Stock_Synthesis|_compile_date))": _OTHER,
    r"Phase Iter ObjFun Change |\d+ +#_? ?maxage": _OTHER,
    r"(#.*\n)*(# *)?iter,time_in_seconds,ELBO": "is the log of a variational fit by Stan; give its file of draws",
    rf".*\n[ \t]*\d+[ \t,]+\d+.*\n{_YEAR}[ \t,]{_YEAR}{_REST}[ \t]*\d\d?[ \t,]+\d\d?{_REST}[ \t]*[1235]{_REST}": (
        "is a Lowestoft file of values by year and age, not draws; try `riskproj import {folder} --out DIR`"
    ),
}
_BY_NAME = {
    r"report\.sso": _REPORT,
    r"(compreport|cumreport|forecast-report|ss_summary|warning|echoinput|parmtrace|checkup|rebuild|sis_table)\.sso"
    r"|.*\.ss(_new)?": _OTHER,
    r"admodel\.(cov|hes|dep)": _ESTIMATES,
}


def refuse(path: Path, start: str) -> None:
    """Raise an error if the file's first characters or its name show that it holds no draws."""
    name = path.name.lower().removesuffix(".gz")
    causes = [cause for sign, cause in _BY_START.items() if re.match(sign, start)]
    causes += [cause for sign, cause in _BY_NAME.items() if re.fullmatch(sign, name)]
    if causes:
        raise InputError(f"{path}: {causes[0].format(folder=as_argument(path.parent))}")


def as_argument(path: Path) -> str:
    """Spell a path for a command that the user is to type."""
    return f'"{path}"' if " " in str(path) else str(path)
