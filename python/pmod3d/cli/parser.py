"""An argument parser that takes words in any sensible order, and whose errors are short."""

import argparse
import difflib
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from ..recordings.metadata import DATA, META
from .options import Listed

_OUTPUT_FLAGS = ("--output", "-o")


def _is_whole_recording(word: str) -> bool:
    return word == "-" or word.endswith((META, DATA))


def _is_flag(word: str) -> bool:
    return word.startswith("-") and word != "-"


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**{"allow_abbrev": False, **settings})
        # Without this, argparse takes "--cfo -25k" and "--drift -1e3" for two options.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$)")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n{self.prog} --help lists the options.\n")

    def parse_command(self, words: Sequence[str]) -> argparse.Namespace:
        """Parses a command's words. File names may stand anywhere among the options."""
        if "--" in words or any(word in ("-h", "--help") for word in words):
            return self.parse_args(words)
        args, unknown = self.parse_known_intermixed_args(self._with_output_last(list(words)))
        if unknown:
            flag = unknown[0].partition("=")[0]
            like = difflib.get_close_matches(flag, self._option_string_actions, 1, cutoff=0.75)
            advice = f"; did you mean {like[0]}?" if like and _is_flag(flag) else ""
            self.error(f"unrecognized arguments: {' '.join(unknown)}{advice}")
        return args

    def _with_output_last(self, words: list[str]) -> list[str]:
        """Moves --output and its one or two file names to the end of the words.

        A recording has one name or two, so argparse would take an input's name that follows
        --output for another output.
        """
        action = self._option_string_actions.get("--output")
        first = next((k for k, word in enumerate(words) if word in _OUTPUT_FLAGS), len(words))
        names = words[first + 1 :]
        names = names[: next((k for k, word in enumerate(names) if _is_flag(word)), len(names))]
        if action is None or action.nargs != "+" or not names:
            return words
        size = 1 if _is_whole_recording(names[0]) else 2
        takes_pairs = any(each.nargs == "+" for each in self._get_positional_actions())
        # Three names are read as two outputs and one input. If the user meant one output and two
        # inputs, the first input would be overwritten.
        if takes_pairs and size == 2 and len(names) == 3 and not _is_whole_recording(names[2]):
            self.error(f"put the input before --output, or {names[1]} could be either")
        end = first + 1 + min(size, len(names))
        return words[:first] + words[end:] + words[first:end]

    def _get_values(self, action: argparse.Action, arg_strings: list[str]) -> Any:
        if isinstance(action, Listed):
            items = (item.strip() for word in arg_strings for item in word.split(","))
            arg_strings = [item for item in items if item] or arg_strings
        return super()._get_values(action, arg_strings)
