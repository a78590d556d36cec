"""HTML pages from the templates. They load nothing from the web, and escape what they are given."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

_TEMPLATES = Environment(
    loader=PackageLoader("stockyard_lib.views"), autoescape=True, undefined=StrictUndefined
)
_TEMPLATES.filters["number"] = "{:,}".format
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)
