"""LaTeX as MathML that browsers set well, and in which text stays text."""

from functools import cache
from html import unescape
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from numeric.errors import InputError

_FUNCTIONS = {"log", "ln", "exp", "sin", "cos", "tan", "min", "max"}
_THIN = "0.1667em"


@cache
def mathml(latex: str, is_display: bool = False) -> str:
    try:
        root = convert_to_element(
            latex.replace("{,}", r"\text{,}"), display="block" if is_display else "inline"
        )
    except Exception as error:  # the converter has no common class for its errors
        raise InputError(f"${latex}$ is not well-formed LaTeX ({type(error).__name__})") from None
    root.attrib = {"displaystyle": "true"} if is_display else {}
    for element in list(root.iter()):
        # The converter leaves entities in the text, and its own output unescapes everything, tags included.
        element.text = element.text and unescape(element.text)
        _mend(element)
    for element in list(root.iter("mrow")):
        _space_functions(element)
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _mend(element: Element) -> None:
    text = element.text or ""
    if element.tag == "mi" and len(text) == 1 and "Α" <= text <= "Ω":
        element.set("mathvariant", "normal")
    if (
        element.tag == "mo"
        and text in ("(", ")", "[", "]")
        and "fence" not in element.attrib
        and "minsize" not in element.attrib
    ):
        element.set("stretchy", "false")
    if element.tag == "mo" and text == "/":
        element.attrib |= {"lspace": "0", "rspace": "0", "stretchy": "false"}


def _space_functions(row: Element) -> None:
    """TeX's thin spaces around log and exp, which MathML leaves out."""
    children = list(row)
    for place in reversed(range(len(children))):
        if children[place].tag == "mi" and children[place].text in _FUNCTIONS:
            for side in (place + 1, place - 1):
                if 0 <= side < len(children) and children[side].tag not in ("mo", "mrow", "mspace"):
                    row.insert(max(side, place), Element("mspace", width=_THIN))
