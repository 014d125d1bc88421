#include "case/named_files.h"

#include "case/fluid_rules.h"

namespace mldpm {

std::vector<std::string> named_files(const Settings& settings) {
    std::vector<std::string> paths;
    if (const auto file = settings.find("specimen.file"); file != settings.end()) {
        using namespace ldpm_file;
        for (const char* ending : {"", particles, tets, mesh, mesh_picture, grains_picture, facets}) {
            paths.push_back(std::get<std::string>(file->second.value) + ending);
        }
    }
    if (const auto file = settings.find(fluid_table::file); file != settings.end()) {
        paths.push_back(std::get<std::string>(file->second.value));
    }
    return paths;
}

}  // namespace mldpm
