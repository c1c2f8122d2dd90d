"""Fill a template. Every value is escaped, and the page's own policy forbids any request or other script."""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from riskproj import __version__
from riskproj.files.plain import printable

_PACKAGE = "riskproj.report"


@dataclass(frozen=True)
class Picture:
    """A figure as a page shows it. `svg` comes from `style.render`."""

    name: str
    title: str
    caption: str
    svg: bytes

    @property
    def address(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"


def render_page(template: str, scripts: Sequence[str] = (), styles: Sequence[str] = (), **values: Any) -> str:
    """Fill a template that extends common/base.html. It, `scripts` and `styles` are paths within `report/`."""
    environment = Environment(
        loader=PackageLoader(_PACKAGE, "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    script = _joined(scripts)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return environment.get_template(template).render(
        version=__version__,
        stylesheet=_joined(["common/page.css", *styles]),
        script=script,
        script_source=Markup(f"'sha256-{digest}'" if script else "'none'"),
        **values,
    )


def _joined(names: Sequence[str]) -> Markup:
    return Markup("\n".join((files(_PACKAGE) / name).read_text(encoding="utf-8") for name in names))
