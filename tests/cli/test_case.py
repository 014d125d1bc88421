"""Case files as people write them, read through `mldpm-gen --print-case`."""
import os
import tomllib
from pathlib import Path

import h5py
import pytest

from conftest import ROOT, SMALL, datasets, refused, run

TYPED = """# Échantillon n° 1
[specimen]
diameter = "800 µm"
[pores]
permeability = "2E-20 m²"
[fluid]
viscosity = "0,001 Pa·s"
[test]
kind = "tension"
"""
CLEAN = {"specimen": {"diameter": "0.8 mm"}, "pores": {"permeability": "2e-20 m2"},
         "fluid": {"viscosity": "0.001 Pa s"}, "test": {"kind": "tension"}}


def printed(*arguments, **options):
    """The keys that are set, as another TOML parser reads them."""
    sections = tomllib.loads(run("gen", "--print-case", *arguments, **options).stdout.decode())
    return {name: keys for name, keys in sections.items() if keys}


def case_file(content, name="rock.toml"):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


FORMS = {
    "UTF-8": TYPED.encode(),
    "byte-order mark": TYPED.encode("utf-8-sig"),
    "UTF-16": TYPED.encode("utf-16"),
    "UTF-16 big-endian without a mark": TYPED.encode("utf-16-be"),
    "Windows-1252": TYPED.encode("cp1252"),
    "CRLF": TYPED.replace("\n", "\r\n").encode(),
    "tabs": TYPED.replace(" = ", "\t=\t").replace("\n", "\t\n\t").encode(),
    "capitals": TYPED.upper().encode(),
    "no-break spaces": TYPED.replace("0 ", "0\u00a0").encode(),
    "Unicode minus": TYPED.replace("-", "\u2212").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_of_file(form):
    assert printed(case_file(FORMS[form])) == CLEAN


def test_case_from_a_pipe():
    assert printed("-", input=FORMS["UTF-16"]) == CLEAN
    reader, writer = os.pipe()
    os.write(writer, TYPED.encode())
    os.close(writer)
    assert printed(f"/dev/fd/{reader}", pass_fds=[reader]) == CLEAN
    os.close(reader)


@pytest.mark.parametrize("key, typed, value, unit", [
    ("specimen.diameter", "800\u03bcm", 0.8, "mm"),
    ("specimen.diameter", "800 micron", 0.8, "mm"),
    ("specimen.diameter", "0,8 mm", 0.8, "mm"),
    ("specimen.diameter", "0.02 in", 0.508, "mm"),
    ("pores.permeability", "1E-19 m^2", 1e-19, "m2"),
    ("pores.permeability", "2 mD", 1.973847e-15, "m2"),
    ("pores.permeability", "10 nD", 9.869233e-21, "m2"),
    ("fluid.viscosity", "2 cP", 0.002, "Pa s"),
    ("fluid.viscosity", "2e-3 Pa.s", 0.002, "Pa s"),
    ("solid.density", "2.6 g/cm3", 2600, "kg/m3"),
    ("test.velocity", "0.003 mm/min", 0.05, "um/s"),
    ("test.effective_confinement", "1000 psi", 6.894757, "MPa"),
    ("test.effective_confinement", "2 ksi", 13.789515, "MPa"),
    ("test.effective_confinement", "93 bar", 9.3, "MPa"),
    ("test.effective_confinement", "9.3 mpa", 9.3, "MPa"),
])
def test_unit(key, typed, value, unit):
    section, leaf = key.split(".")
    number, printed_unit = printed({key: typed})[section][leaf].split(" ", 1)
    assert (float(number), printed_unit) == (pytest.approx(value, rel=1e-6, abs=0), unit)


REFUSALS = {
    "unknown key": ('[specimen]\ndiamter = "1 mm"', ["rock.toml:2:", "specimen.diameter"]),
    "no unit": ("[specimen]\ndiameter = 0.5", ["rock.toml:2:", '"0.5 mm"']),
    "no quotes": ("[specimen]\ndiameter = 0.5 mm", ["rock.toml:2:", "quotes"]),
    "wrong dimension": ('[specimen]\ndiameter = "5 MPa"', ["specimen.diameter", "stress", "length"]),
    "ambiguous comma": ('[solid]\nnormal_modulus = "118,600 MPa"', ["solid.normal_modulus", "ambiguous"]),
    "out of range": ("[pores]\nbiot_coefficient = 1.2", ["pores.biot_coefficient", "from 0 to 1"]),
    "contradiction": ('[test]\nsample_at = ["30 um"]', ["test.sample_at", "test.displacement"]),
    "too many steps": ("[solver]\nsteps = 1000000000000", ["solver.steps"]),
    "too large": ("# filler\n" * 200000, ["rock.toml", "large"]),
    "deep list": ("a = " + "[" * 100000, ["rock.toml:1:", "nested"]),
    "deep key": ("a." * 100000 + "a = 1", ["rock.toml", "large"]),
    "curly quotes": ("[specimen]\ndiameter = “800 µm”", ["rock.toml:2:", "word processor"]),
}


@pytest.mark.parametrize("fault", REFUSALS)
def test_refusal(fault):
    text, phrases = REFUSALS[fault]
    message = refused("gen", case_file(text), "-o", "mesh.h5")
    assert len(message.splitlines()) == 2
    for phrase in phrases:
        assert phrase in message


def test_printed_case_is_a_fixed_point():
    assert printed() == {}
    first = run("gen", "--print-case", ROOT / "data" / "marcellus.toml", {"test.kind": "compression"}).stdout
    assert run("gen", "--print-case", case_file(first)).stdout == first
    assert b'\n# ends = "platens"\n' in first


def test_set_overrides_the_file():
    found = printed(case_file(TYPED), {"specimen.diameter": "1mm", "test.sample_at": "[16um,8um]"})
    assert found["specimen"] == {"diameter": "1 mm"}
    assert found["test"] == {"kind": "tension", "sample_at": ["8 um", "16 um"]}


def test_paths_with_spaces_and_accents():
    path = case_file('specimen = {shape = "ldpm-mesh", file = "../maillé/a b"}\ngrains.min_diameter = "6 mm"',
                     "mes données/roche n°1.toml")
    assert printed(path)["specimen"]["file"] == str(Path.cwd() / "maillé" / "a b")
    assert printed(path, {"specimen.file": "é f"})["specimen"]["file"] == str(Path.cwd() / "é f")


def test_german_locale(german):
    path = case_file(TYPED + "[solid]\nfriction = 0.25\n")
    assert printed(path, env=german) == {**CLEAN, "solid": {"friction": 0.25}}


def test_a_file_carries_the_case_that_makes_it_again(small_mesh):
    with h5py.File(small_mesh) as file:
        given, resolved = file.attrs["case"], file.attrs["resolved_case"]
    assert tomllib.loads(given) == printed(SMALL)
    assert tomllib.loads(resolved)["grains"]["surface_spacing"] == "22.5 um"
    run("gen", case_file(resolved), "-o", "again.h5")
    assert datasets("again.h5") == datasets(small_mesh)


def test_laboratory_values_replace_the_lattice_constants():
    measured = {"solid.youngs_modulus": "60GPa", "solid.poissons_ratio": "0.2"}
    run("gen", ROOT / "data" / "marcellus.toml", SMALL, measured, "-o", "mesh.h5")
    with h5py.File("mesh.h5") as file:
        given, resolved = (tomllib.loads(file.attrs[name])["solid"] for name in ("case", "resolved_case"))
    assert given["youngs_modulus"] == "60000 MPa" and "normal_modulus" not in given
    assert resolved["youngs_modulus"] == "60000 MPa" and resolved["poissons_ratio"] == 0.2
    assert not {"normal_modulus", "shear_coupling"} & resolved.keys()
    assert "normal_modulus" in refused("gen", measured, {"solid.normal_modulus": "1GPa"}, "-o", "other.h5")
