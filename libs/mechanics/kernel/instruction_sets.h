// Chooses the instruction sets that Highway compiles for. Include it before any header of Highway's.
#pragma once

// They are the same with every version of Highway. Those whose vectors have a size unknown at compile time
// cannot be among them, since such a vector cannot be a member of a struct.
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
