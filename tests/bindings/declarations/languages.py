"""For each binding: how it must spell a C type, and what it does declare."""

import ctypes
import re

from header import CALLBACKS, ENUMERATIONS, HANDLES, ROOT, parts
from midbf import _abi


def read(path):
    return (ROOT / "capi" / path).read_text()


def split(arguments):
    return [" ".join(argument.split()) for argument in arguments.split(",") if argument.strip()]


class Python:
    declarations, sources = "python/midbf/_abi.py", "python/midbf/*.py"
    callback_ok = _abi.CALLBACK_OK

    def spell(self, c_type, is_result):
        _, base, stars = parts(c_type)
        if base in CALLBACKS:
            return self.prototype(base)
        if base == "char":
            return ctypes.c_char_p
        if base == "void" or base in HANDLES:
            return [None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_void_p)][stars]
        number = ctypes.c_double * 2
        if base != "midbf_complex":
            number = getattr(ctypes, "c_" + base.removesuffix("_t"))
        return ctypes.POINTER(number) if stars else number

    def prototype(self, name):
        return getattr(_abi, name.removeprefix("midbf_").upper())

    def functions(self):
        return {name: [result, *rest] for name, (result, rest) in _abi.FUNCTIONS.items()}

    def callbacks(self):
        prototypes = {name: self.prototype(name) for name in CALLBACKS}
        return [(name, [p._restype_, *p._argtypes_]) for name, p in prototypes.items()]

    def constants(self, enumeration):
        names = getattr(_abi, enumeration.upper() + ("ES" if enumeration == "status" else "S"))
        return {name: value for value, name in enumerate(names)}


class Rust:
    declarations, sources = "rust/src/ffi.rs", "rust/src/*.rs"
    text = read(declarations)
    callback_ok = int(re.search(r"MIDBF_CALLBACK_OK: c_int = (\w+)", text)[1], 0)

    def spell(self, c_type, is_result):
        const, base, stars = parts(c_type)
        own = {"int64_t": "i64", "uint64_t": "u64", "double": "f64", "midbf_complex": "Complex"}
        name = "c_" + base if base in ("int", "char", "void") else own.get(base, base)
        return "" if c_type == "void" else ("*const " if const else "*mut ") * stars + name

    def find(self, start):
        found = re.findall(start + r"\((.*?)\)(?:\s*-> (.*?))?;", self.text, re.S)
        return [(n, [r, *(a.split(": ")[-1] for a in split(rest))]) for n, rest, r in found]

    def functions(self):
        return dict(self.find(r"pub fn (\w+)"))

    def callbacks(self):
        return self.find(r'pub type (\w+) =\s*unsafe extern "C" fn')

    def constants(self, enumeration):
        title = enumeration.title().replace("_", "")
        body = re.search(rf" {title} {{(.*?)}}", read("rust/src/enums.rs"), re.S)[1]
        found = re.findall(r"(\w+) = (\d+),", body)
        named = {re.sub(r"\B([A-Z])", r"_\1", name).lower(): int(value) for name, value in found}
        # Ok and None stand for these two.
        return {"status": {"success": 0}, "cause": {"none": 0}}.get(enumeration, {}) | named


class Julia:
    declarations, sources = "julia/src/abi.jl", "julia/src/*.jl"
    text = read(declarations)
    callback_ok = int(re.search(r"CALLBACK_OK = Cint\((\w+)\)", text)[1], 0)

    def spell(self, c_type, is_result):
        _, base, stars = parts(c_type)
        if base == "char":
            return "Cstring"
        own = {"int": "Cint", "int64_t": "Int64", "uint64_t": "UInt64", "double": "Float64"}
        name = (own | {"midbf_complex": "ComplexF64"}).get(base, "Cvoid")
        stars += base in CALLBACKS
        return "Ptr{" * stars + name + "}" * stars

    def functions(self):
        pattern = r"^(\w+)\(([^)]*)\) =\s*@ccall libmidbf\.\1\(([^)]*)\)::(\w+)"
        found = {}
        for name, names, arguments, result in re.findall(pattern, self.text, re.M):
            pairs = [argument.split("::") for argument in split(arguments)]
            assert [pair[0] for pair in pairs] == split(names)
            found[name] = [result, *(pair[1] for pair in pairs)]
        return found

    def callbacks(self):
        pattern = r"([a-z]+_callback)\(\) =\s*@cfunction\(\w+, (\w+),\s*\((.*?)\)\)"
        found = re.findall(pattern, read("julia/src/callbacks.jl"), re.S)
        return [("midbf_" + name, [result, *split(rest)]) for name, result, rest in found]

    def constants(self, enumeration):
        body = re.search(rf"const {enumeration.upper()}E?S = \((.*?)\)", self.text, re.S)[1]
        return {name[1:]: value for value, name in enumerate(split(body))}


class Fortran:
    declarations, sources = "fortran/midbf/abi.f90", "fortran/midbf/*.f90"
    callback_ok = int(re.search(r"_OK = int\(z'(\w+)'", read("fortran/midbf/callbacks.f90"))[1], 16)

    def spell(self, c_type, is_result):
        const, base, stars = parts(c_type)
        if base in CALLBACKS:
            return "type(c_funptr), value"
        if base == "void" or base in HANDLES:
            return ["", "type(c_ptr), value", "type(c_ptr), intent(out)"][stars]
        name = {
            "int": "integer(c_int)",
            "int64_t": "integer(c_int64_t)",
            "uint64_t": "integer(c_int64_t)",
            "double": "real(c_double)",
            "midbf_complex": "complex(c_double_complex)",
            "char": "character(kind=c_char)",
        }[base]
        if is_result:
            return "type(c_ptr)" if stars else name
        return name + (", value" if not stars else ", intent(in)" if const else ", intent(out)")

    def find(self, path):
        text = re.sub(r"&\n\s*", "", read(path))
        start = r"^ +(?:recursive )?(\S*) ?(?:function|subroutine) (\w+)\(([^)]*)\) "
        pattern = start + r'bind\(C, name="(\w+)"\)(.*?)^ +end '
        for result, own, arguments, label, body in re.findall(pattern, text, re.S | re.M):
            assert own.removeprefix("c_") in label
            types = {
                name: re.sub(", (target|optional)$", "", declared)
                for declared, names in re.findall(r"(\S.*) :: (.*)", body)
                for name in split(re.sub(r"\(.*?\)", "", names))
            }
            yield label, [result, *(types[name] for name in split(arguments))]

    def functions(self):
        return dict(self.find(self.declarations))

    def callbacks(self):
        found = self.find("fortran/midbf/callbacks.f90")
        return [(f"midbf_{label.split('_')[-1]}_callback", types) for label, types in found]

    def constants(self, enumeration):
        values = dict(re.findall(r":: (\w+) = (\d+)", read("fortran/midbf/constants.f90")))
        return {name: int(values[name]) for name in ENUMERATIONS[enumeration]}
