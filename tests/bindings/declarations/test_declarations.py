"""Every binding declares, and uses, what the header does."""

import re

import pytest
import tree_sitter
import tree_sitter_julia

import header
from languages import Fortran, Julia, Python, Rust, read

# The typed applies do all that these do.
UNTYPED = {"midbf_factorization_apply", "midbf_workspace_apply"}
LEFT_OUT = {
    Fortran: UNTYPED,
    # Julia can deadlock on a callback from a foreign thread.
    Julia: {"midbf_kernel_set_thread_safe", *UNTYPED},
    # A monitor serves their progress functions too. Python's shape follows from the two grids.
    Python: {"midbf_options_set_progress", "midbf_factorization_get_shape", *UNTYPED},
    Rust: {"midbf_options_set_progress", *UNTYPED},
}


@pytest.fixture(params=[Python, Rust, Julia, Fortran])
def language(request):
    return request.param()


def spelled(language, signature):
    return [language.spell(c_type, k == 0) for k, c_type in enumerate(signature)]


def test_the_whole_header_is_read():
    assert len(header.FUNCTIONS) == len(re.findall("^MIDBF_API", header.TEXT, re.M)) > 50
    assert len(header.ENUMERATIONS) == header.TEXT.count("enum {") - 2


def test_functions(language):
    expected = {name: spelled(language, types) for name, types in header.FUNCTIONS.items()}
    assert language.functions() == expected


def test_callbacks(language):
    declared = language.callbacks()
    assert {name for name, _ in declared} == set(header.CALLBACKS)
    assert declared == [(name, spelled(language, header.CALLBACKS[name])) for name, _ in declared]
    assert language.callback_ok == header.CALLBACK_OK


@pytest.mark.parametrize("name", header.ENUMERATIONS)
def test_constants(language, name):
    keeps_prefixes = isinstance(language, Fortran)
    expected = header.ENUMERATIONS[name] if keeps_prefixes else header.short_names(name)
    assert language.constants(name) == expected


def test_every_function_is_in_reach(language):
    capi = header.ROOT / "capi"
    wrappers = set(capi.glob(language.sources)) - {capi / language.declarations}
    used = set(re.findall(r"\b(?:c|midbf)_(\w+)", "".join(p.read_text() for p in wrappers)))
    unused = {name for name in header.FUNCTIONS if name.removeprefix("midbf_") not in used}
    assert unused == LEFT_OUT.get(type(language), set())


@pytest.mark.parametrize("manifest", ["rust/Cargo.toml", "julia/Project.toml"])
def test_a_program_that_asks_for_the_first_release_gets_this_one(manifest):
    assert '\nversion = "0.1.' in read(manifest)


def test_the_crate_asks_for_this_library():
    assert f'"midbf >= {header.VERSION}"' in read("rust/build.rs")


@pytest.mark.parametrize("folder", ["capi/julia", "docs/examples"])
def test_the_julia_sources_parse(folder):
    """On a machine without Julia, this is the only check of their syntax."""
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_julia.language()))
    paths = list((header.ROOT / folder).rglob("*.jl"))
    assert paths
    assert [path for path in paths if parser.parse(path.read_bytes()).root_node.has_error] == []
