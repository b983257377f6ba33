"""The commands that the manual prints, in blocks of shell and within sentences."""

import re
import shlex
from itertools import groupby
from typing import NamedTuple

from manual.pages import PAGES, code_blocks, code_spans

OURS = ("radhaz", "radhaz-sim")


class Command(NamedTuple):
    place: str
    words: tuple[str, ...]
    is_mention: bool
    """Within a sentence, with no argument of its own or with a placeholder for one: `radhaz log --csv`."""

    def __str__(self):
        return f"{self.place} {shlex.join(self.words)}"


def split(line):
    """The words of each simple command, without its redirections or what only sets the scene."""
    lexer = shlex.shlex(line, posix=True, punctuation_chars="&|;<>")
    lexer.whitespace_split = True
    for is_joint, group in groupby(lexer, lambda word: word in ("&&", "||", "|", ";", "&")):
        words = () if is_joint else list(group)
        end = next((place for place, word in enumerate(words) if word in (">", ">>", "<")), len(words))
        words = list(words[:end])
        while words and re.fullmatch(r"\$|sudo|time|timeout|\d+|[A-Z_]+=.*", words[0]):
            del words[0]
        if words:
            yield (re.sub(r".*/bin/", "", words[0]), *words[1:])


def _commands(page):
    found = []
    for block in code_blocks(page):
        if block.language in ("sh", "console"):
            for line in block.text.replace("\\\n", " ").splitlines():
                found += ((block.line, Command(block.place, words, False)) for words in split(line))
    for span in code_spans(page):
        if re.search(r"(^|[&|;] )(radhaz|radhaz-sim|make) ", span.text):
            for words in split(span.text):
                is_bare = all(word.startswith("-") for word in words[2:])
                has_placeholder = any(re.match(r"\[|[A-Z]{2,}\b(?!=)", word) for word in words)
                found.append((span.line, Command(span.place, words, is_bare or has_placeholder)))
    return [command for _, command in sorted(found, key=lambda each: each[0])]


COMMANDS = [command for page in PAGES for command in _commands(page)]
"""In the order in which they are read."""
