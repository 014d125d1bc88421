"""The laboratories' names for their tests."""
import functools
import re

COMPRESSION, BRAZILIAN, TENSION = "compression", "brazilian", "tension"
HYDROSTATIC, PULSE_DECAY, STEADY_FLOW = "hydrostatic", "pulse-decay", "steady flow"
# Compression that is known to have had no confinement, and to have had one.
UNCONFINED, TRIAXIAL = "unconfined compression", "triaxial compression"
# Each name is tried on what the earlier ones have left, so that "indirect tension" is no direct one.
# The first three cannot be simulated, and must not be taken for one that can.
NAMES = {"point load": "point load", "extension": "(triaxial )?extension", "Hopkinson bar": "shpb|hopkinson",
         BRAZILIAN: r"bra[sz]ill?(ian)?( (dis[ck]|(indirect )?tens\w+))?|bts|bd[st]|its"
                    r"|(indirect|splitting|split) tens\w+|splitting test",
         TENSION: r"(direct |uniaxial )tens\w+|tension|[du]ts|tensile(?= tests?|$)",
         "direct-shear": r"(triaxial )?direct shear|shear box",
         "bending": r"bending|flexur\w+",
         PULSE_DECAY: "pulse decay|pdp",
         STEADY_FLOW: "steady (state|flow)",
         HYDROSTATIC: r"(hydrostatic|isotropic)( compression)?",
         "consolidation": "consolidation$",
         "injection": r"injection|hydraulic fracturing",
         UNCONFINED: r"(uni ?axial|unconfined)(?! strain)( compress\w+)?|uc[st]",
         TRIAXIAL: r"(tri ?ax(ial)?|polyaxial|confined)( compress\w+)?|tcs|tx[ct]?",
         COMPRESSION: "compress(ion|ive)"}


def kind_of(test: str) -> str:
    """The `test.kind` that runs it."""
    return {UNCONFINED: COMPRESSION, TRIAXIAL: COMPRESSION, STEADY_FLOW: HYDROSTATIC}.get(test, test)


@functools.lru_cache(maxsize=4096)
def test_named_in(text: str) -> str:
    """The one test that a cell, a title or a sheet's name speaks of, or nothing."""
    # The English word is no abbreviation.
    words = " ".join(re.findall(r"[a-z]+", re.sub(r"\b[Ii]ts\b", "", text).lower()))
    found = []
    for test, pattern in NAMES.items():
        words, count = re.subn(rf"\b({pattern})\b", "|", words)
        found += [test] * bool(count)
    return found[0] if len(found) == 1 else COMPRESSION * ({*map(kind_of, found)} == {COMPRESSION})
