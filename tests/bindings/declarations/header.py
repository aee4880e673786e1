"""Reads midbf.h. A signature is the list of the result's type and the arguments' types."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[3]
TEXT = re.sub(r"/\*.*?\*/", "", (ROOT / "include/midbf.h").read_text(), flags=re.S)
HANDLES = re.findall(r"typedef struct (\w+)", TEXT)
VERSION = ".".join(re.findall(r"#define MIDBF_VERSION_\w+ (\d+)", TEXT))
CALLBACK_OK = int(re.search(r"MIDBF_CALLBACK_OK = (\w+)", TEXT)[1], 0)

# For each enumeration, such as "status", its constants and their values.
ENUMERATIONS = {
    name: {constant: int(value) for constant, value in re.findall(r"(\w+) = (\d+)", body)}
    for name, body in re.findall(r"typedef int midbf_(\w+);\s*enum \{(.*?)\}", TEXT, re.S)
}


def short_names(enumeration):
    """The constants without their prefixes, in lower case."""
    prefix = rf"^MIDBF_({enumeration.upper()}_|ERROR_)?"
    return {re.sub(prefix, "", k).lower(): v for k, v in ENUMERATIONS[enumeration].items()}


def _signature(result, arguments):
    types = [re.sub(r"\w+$", "", argument.strip()) for argument in arguments.split(",")]
    types = [" ".join(c_type.split()) for c_type in (result, *types) if c_type]
    return [re.sub(rf"\bmidbf_({'|'.join(ENUMERATIONS)})\b", "int", c_type) for c_type in types]


FUNCTIONS = {
    name: _signature(result, arguments)
    for result, name, arguments in re.findall(
        r"^MIDBF_API([^(]*?)(\w+)\((.*?)\)", TEXT, re.S | re.M
    )
}
CALLBACKS = {
    name: _signature(result, arguments)
    for result, name, arguments in re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\)", TEXT, re.S)
}


def parts(c_type):
    """Whether it points to const, its base type, and its number of stars."""
    return c_type.startswith("const "), c_type.removeprefix("const ").rstrip("*"), c_type.count("*")
