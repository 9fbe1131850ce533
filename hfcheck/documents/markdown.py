"""Markdown as the LaTeX that says the same, line for line."""

import html
import re

from markdown_it import MarkdownIt

_MATH_FENCES = ("math", "{math}", "katex")
_FRONT_MATTER = re.compile(r"\A(---|\+\+\+)[ \t]*\n(?:[^\n]*\n){0,200}?(?:\1|\.\.\.)[ \t]*\n")
_ENVIRONMENT = r"(?:equation|align|alignat|eqnarray|gather|multline|aligned)\*?"
# Each body stops at the next opener of its kind, so an unclosed one is passed over in linear time.
_PIECE = re.compile(
    rf"""<!--[ \t]*hfcheck:(?P<hint>[^\n]{{0,2000}}?)-->
      | (?P<hidden><!--.*?(?:-->|\Z) | <(?P<tag>pre|code|script|style)\b[^<>]*>.*?(?:</(?P=tag)>|\Z)
          | \]\([^()\s]*\) | </?(?:a|b|i|p|br|div|span|img|em|strong|center|details|summary|li|ul)\b[^<>$]*>)
      | \$\$(?P<display>(?:(?!\$\$).)+)\$\$
      | \$`(?P<quoted>[^`]+)`\$
      | (?P<code>(?<!`)(?P<ticks>`{{1,3}})[^`]{{1,2000}}(?P=ticks))
      | \$(?P<inline>(?:[^$\\\n]|\\.|\n(?![ \t]*\n))+)\$(?!\d)
      | \\{{1,2}}\((?P<round>(?:(?!\\[()]|\n\n).)+?)\\{{1,2}}\)
      | \\{{1,2}}\[(?P<square>(?:(?!(?<!\\)\\\[|\\\]|\n\n).)+?)\\{{1,2}}\]
      | (?P<environment>\\begin\{{(?P<name>{_ENVIRONMENT})\}}(?:(?!\\begin\{{(?P=name)\}}).)+?\\end\{{(?P=name)\}})
      | ^[ ]{{0,3}}(?P<heading>\#{{1,6}})[ \t]
      | ^[ \t]*(?P<item>[-*+]|\d{{1,3}}[.)])[ \t]
      | (?P<special>\\[^\n]|[$%{{}}*\\`])""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_CELL_BORDER = re.compile(r"(\$[^$]*\$)|(?<!\\)\|")
_TABLE_MARKS = {"\x01": "\\begin{tabular}{c}", "\x02": " & ", "\x03": "\\\\ ", "\x04": "\\end{tabular}"}


def as_latex(source: str) -> str:
    source = _FRONT_MATTER.sub(lambda match: "\n" * match.group().count("\n"), re.sub("[\x01-\x05]", " ", source))
    text = _PIECE.sub(_converted, "\n".join(_blocks(source)))
    return re.sub(r"\x05([^\n%]*)", r"\\section{\1}", text).translate(str.maketrans(_TABLE_MARKS))


def _blocks(source: str) -> list[str]:
    """The lines without code and quotation marks, and with the borders of tables marked."""
    lines = source.split("\n")
    signs = [0]  # how many `$$` stand before each line
    for line in lines:
        signs.append(signs[-1] + line.count("$$"))
    for block in MarkdownIt("commonmark", {"html": False}).enable("table").disable("inline").parse("\n".join(lines)):
        first, end = block.map or (0, 0)
        if block.type == "fence" and block.info.strip() in _MATH_FENCES:
            lines[first] = lines[end - 1] = "$$"
        elif block.type == "fence" and not re.match(r"\{(prf:|note|admonition|exercise|solution)", block.info):
            lines[first:end] = [""] * (end - first)
        elif block.type == "fence":
            lines[first] = lines[end - 1] = ""
        elif (
            block.type == "code_block" and signs[first] % 2 == 0 and not _is_indented_text(lines, first, block.content)
        ):
            lines[first:end] = [""] * (end - first)
        elif block.type == "table_open" and signs[first] % 2 == 0:
            rows = [_CELL_BORDER.sub(lambda m: m[1] or "\x02", row.strip().strip("|")) for row in lines[first:end]]
            lines[first:end] = [f"\x01{rows[0]}\x03", "", *(row + "\x03" for row in rows[2:])]
            lines[end - 1] += "\x04"
    return [re.sub(r"^(?: {0,3}>(?=\s|$|[A-Za-z*$]{2}))+", "", line) for line in lines]


def _is_indented_text(lines: list[str], first: int, content: str) -> bool:
    """Whether an indented block is a formula or the body of an admonition, and not code."""
    above = next((line for line in reversed(lines[max(0, first - 3) : first]) if line.strip()), "")
    return above.startswith(("!!!", "???", "===")) or content.lstrip().startswith("$$")


def _converted(match: re.Match[str]) -> str:
    if match["hint"]:
        return f"%hfcheck:{match['hint']}\x1f"
    if body := match["display"] or match["square"]:
        return f"\\[{_mathematics(body)}\\]"
    if body := match["inline"] or match["quoted"] or match["round"]:
        return f"\\({_mathematics(body)}\\)"
    if match["environment"]:
        return _mathematics(match.group())
    if match["heading"] or match["item"]:
        return "\x05" if match["heading"] else "\\item "
    return " " + "\n" * match.group().count("\n")


def _mathematics(body: str) -> str:
    """A formula without the escapes that keep Markdown's hands off it."""
    body = html.unescape(body) if re.search("&(lt|gt|amp);", body) else body
    if re.search(r"\\\\(frac|sum|sqrt|cdot|begin|left|binom)", body) and not re.search(r"(?<!\\)\\[a-z]", body):
        body = body.replace("\\\\", "\\")
    return re.sub(r"(?<!\\)\\([_*])", r"\1", body).replace("\\\\\\\\", "\\\\").replace("%", "\\%")
