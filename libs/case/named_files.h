// The files that a case names. They are inputs of every tool that gets the case, however late in the chain.
#pragma once

#include <string>
#include <vector>

#include "case/settings.h"

namespace mldpm {

/// What follows `specimen.file` in the names of an ldpm-mesh's files.
namespace ldpm_file {
constexpr const char *particles = "-data-particles.dat", *tets = "-data-tets.dat";
constexpr const char *mesh = "-data-mesh.dat", *mesh_picture = "-para-mesh.000.vtk";
constexpr const char *grains_picture = "-para-particles.000.vtk", *facets = "-data-facets.dat";
}  // namespace ldpm_file

/// Every path that the settings may stand for. Not all of them need exist.
[[nodiscard]] std::vector<std::string> named_files(const Settings& settings);

}  // namespace mldpm
