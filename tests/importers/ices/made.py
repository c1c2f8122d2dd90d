"""A small stock of ages 1-3 in 2001-2006, saved as each program would save it."""

import struct
from dataclasses import dataclass, field

import numpy as np

YEARS = range(2001, 2007)
N = np.array([[900, 1600, 400, 1000, 2500, 1000], [700] * 6, [500] * 6], dtype=float)
F = np.outer([0.1, 0.2, 0.4], [1, 1, 1, 1, 2, 1.5])
M = np.full((3, 6), 0.2)
WEIGHT = np.outer([0.5, 1, 2], [1, 1, 1, 1, 1, 1.3])
MATURITY = np.outer([0, 0.5, 1], np.ones(6))
CAUGHT = N * F / (F + M) * (1 - np.exp(-F - M))
NONE = np.zeros((3, 6))


@dataclass
class R:
    """A value with attributes. None stands for an S4 object, which has nothing else."""

    value: object
    attributes: dict = field(default_factory=dict)


def serialized(item):
    """R's format, from "R Internals": dicts are named lists, tuples are lists, and lists of text are vectors."""
    value, attributes = (item.value, dict(item.attributes)) if isinstance(item, R) else (item, {})
    if isinstance(value, dict):
        value, attributes["names"] = tuple(value.values()), list(value)
    if value is None:
        code, body = 25, b""
    elif isinstance(value, tuple):
        code, body = 19, _whole(len(value)) + b"".join(map(serialized, value))
    elif np.asarray(value).dtype.kind == "U":
        code, body = 16, _whole(np.size(value)) + b"".join(map(_text, np.ravel(value)))
    else:
        code, body = 14, _whole(np.size(value)) + np.asarray(value, ">f8").tobytes("F")
        attributes |= {"dim": list(np.shape(value))} if np.ndim(value) > 1 else {}
    return _whole(code | 512 * bool(attributes)) + body + (_pairs(attributes) if attributes else b"")


def _whole(number):
    return struct.pack(">i", number)


def _text(text):
    return _whole(9 | 1 << 15) + _whole(len(text.encode())) + text.encode()


def _pairs(named):
    cells = (_whole(2 | 1024) + _whole(1) + _text(name) + serialized(value) for name, value in named.items())
    return b"".join(cells) + _whole(254)


def save(path, **objects):
    path.write_bytes(b"RDX2\nX\n" + _whole(2) + _whole(0x40200) + _whole(0x20300) + _pairs(objects))
    return path


def quant(values, label="NA", **labels):
    """From values by age and year, and then by any axes that `labels` names, in their order."""
    names = {"age": [1, 2, 3][: len(values)], "year": list(YEARS), "unit": ["unique"], "season": ["all"]}
    names |= {"area": ["unique"], "iter": [1]} | labels
    sizes = [len(each) for each in names.values()]
    values = np.reshape(values, np.shape(values) + (1,) * (6 - np.ndim(values)))
    values = values.reshape(sizes) if values.size == np.prod(sizes) else np.broadcast_to(values, sizes)
    return R(values, {"dimnames": {axis: list(map(str, each)) for axis, each in names.items()}, "units": label})


def flstock(axes=None, **changes):
    """`changes` replaces slots, which are spelled with _ for a point."""
    tables = {"stock_n": N, "harvest": F, "m": M, "mat": MATURITY, "harvest_spwn": NONE, "m_spwn": NONE}
    tables |= dict.fromkeys(["stock_wt", "catch_wt", "landings_wt", "discards_wt"], WEIGHT)
    tables |= {"catch_n": CAUGHT, "landings_n": CAUGHT, "discards_n": NONE, "discards": NONE[:1]}
    tables |= dict.fromkeys(["catch", "landings"], (CAUGHT * WEIGHT).sum(axis=0, keepdims=True))
    slots = {"name": "Made", "class": "FLStock"}
    slots["range"] = R([1, 3, 3, 2, 3], {"names": ["min", "max", "plusgroup", "minfbar", "maxfbar"]})
    for name, value in (tables | changes).items():
        is_table = isinstance(value, np.ndarray)
        label = "f" if name == "harvest" else "NA"
        slots[name.replace("_", ".")] = quant(value, label, **axes or {}) if is_table else value
    return R(None, {name: value for name, value in slots.items() if value is not None})


def by_year(values):
    return R(values, {"dimnames": ([str(2001 + row) for row in range(len(values))],)})


def sam_fit(shares=(1.0,), **changes):
    """Fleets take `shares` of F. `changes` replaces entries, as `conf={"corFlag": 3}`; None removes one."""
    count, log_f = len(shares), np.log(np.vstack([F * share for share in shares]))
    state = np.append(np.log(N[:, -1]), log_f[:, -1])
    keys = np.arange(3 * count).reshape(count, 3)
    data = {"years": list(YEARS), "fleetTypes": [0] * count, "aux": [[year, 1, 1] for year in YEARS], "logobs": [1] * 6}
    tables = {"natMor": M, "stockMeanWeight": WEIGHT, "propMat": MATURITY, "propF": NONE, "propM": NONE}
    tables |= {"catchMeanWeight": WEIGHT, "landMeanWeight": WEIGHT, "landFrac": NONE + 1}
    fit = {
        "data": data | {name: by_year(values.T) for name, values in tables.items()},
        "conf": {"minAge": 1, "maxAge": 3, "fbarRange": [2, 3], "keyLogFsta": keys, "keyVarF": keys * 0},
        "pl": {"logN": np.log(N), "logF": log_f, "logSdLogN": np.log([0.7, 0.1]), "logSdLogFsta": np.log([0.2])},
        "sdrep": {"estY": state, "covY": 0.01 * np.eye(len(state)), "sd": [0.1] * 6, "pdHess": 1},
        "opt": {"convergence": 0},
    }
    fit["conf"] |= {"keyVarLogN": [0, 1, 1], "corFlag": [0] * count}
    fit["sdrep"]["value"] = R(np.log((N * WEIGHT * MATURITY).sum(axis=0)), {"names": ["logssb"] * 6})
    for part, entries in changes.items():
        fit[part] = {name: value for name, value in (fit.get(part, {}) | entries).items() if value is not None}
    return R(fit, {"class": "sam"})


def lowestoft_text(title, code, values, layout=1, years=(2001, 2006), ages=(1, 3)):
    rows = [" ".join(f"{value:.10g}" for value in row) for row in np.atleast_2d(values)]
    return "\n".join([title, f"1 {code}", "{} {}".format(*years), "{} {}".format(*ages), str(layout), *rows, ""])


def lowestoft_set(folder, **changes):
    """`changes` replaces the text of files, by their stems; None removes one."""
    texts = {
        "caton": lowestoft_text("Landings (tonnes)", 1, (CAUGHT * WEIGHT).sum(axis=0)[:, None], 5),
        "canum": lowestoft_text("Catch in numbers", 2, CAUGHT.T),
        "weca": lowestoft_text("Mean weight in catch", 3, WEIGHT.T),
        "west": lowestoft_text("Mean weight in stock", 4, WEIGHT.T),
        "natmor": lowestoft_text("Natural mortality", 5, 0.2, 3),
        "matprop": lowestoft_text("Proportion mature", 6, MATURITY[:, 0], 2),
        "fprop": lowestoft_text("Proportion of F before spawning", 7, 0, 3),
        "mprop": lowestoft_text("Proportion of M before spawning", 8, 0, 3),
        "f": lowestoft_text("Fishing mortality", 12, F.T),
        "n": lowestoft_text("Stock numbers", 13, N.T),
    }
    folder.mkdir(exist_ok=True)
    for stem, text in (texts | changes).items():
        if text is not None:
            (folder / f"{stem}.txt").write_text(text, encoding="utf-8")
    return folder
