#include "import/ldpm_mesh.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "core/error.h"
#include "lattice/tessellation.h"
#include "unit/catch.h"
#include "unit/refusal.h"

using namespace mldpm;

namespace {

// One grain inside a tetrahedron of surface nodes.
constexpr const char* particles = "0 0 0 0 0\n1 40 0 0 0\n2 0 40 0 0\n3 0 0 40 0\n4 8 8.5 9 6.5\n";
constexpr const char* tets = "4 1 2 3\n0 4 2 3\n0 1 4 3\n1 0 2 4\n";

Mesh parse(std::string_view particle_text, std::string_view tet_text, double min_diameter = 12) {
    return parse_ldpm_mesh({particle_text, "p.dat"}, {tet_text, "t.dat"}, 2, min_diameter);
}

void check_is_the_mesh(const Mesh& mesh) {
    CHECK(mesh.nodes == std::vector<Vec3>{{0, 0, 0}, {80, 0, 0}, {0, 80, 0}, {0, 0, 80}, {16, 17, 18}});
    CHECK(mesh.radius == std::vector<double>{0, 0, 0, 0, 6.5});
    CHECK(mesh.tets ==
          std::vector<std::array<Index, 4>>{{4, 1, 2, 3}, {0, 4, 2, 3}, {0, 1, 4, 3}, {1, 0, 2, 4}});
    CHECK(mesh.surface_radius == Approx(6.6));
}

std::string replaced(std::string text, const std::string& old, const std::string& with) {
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += with.size()) {
        text.replace(at, old.size(), with);
    }
    return text;
}

void check_refused(std::string_view particle_text, std::string_view tet_text, const std::string& cause,
                   double min_diameter = 12) {
    check_input_error([&] { static_cast<void>(parse(particle_text, tet_text, min_diameter)); }, cause);
}

}  // namespace

TEST_CASE("an LDPM mesh is read below any header") {
    const std::string header =
        GENERATE("", "// ===\n// n x y z d\n//\n", "# [n x y z d]\n\n# Nodes: 5\n", "\xef\xbb\xbf");
    check_is_the_mesh(parse(header + particles, header + tets));
}

TEST_CASE("either file of an LDPM mesh may count from 1") {
    check_is_the_mesh(parse(GENERATE(as<std::string>(), particles,
                                     "1 0 0 0 0\n2 40 0 0 0\n3 0 40 0 0\n4 0 0 40 0\n5 8 8.5 9 6.5"),
                            GENERATE(as<std::string>(), tets, "5 2 3 4\n1 5 3 4\n1 2 5 4\n2 1 3 5")));
}

TEST_CASE("an LDPM mesh is read as other programs save it") {
    using Change = std::pair<std::string, std::string>;
    const auto [old, with] = GENERATE(
        Change{"\n", "\r\n"}, Change{"\n", "\r"}, Change{"\n", "  \n\n"}, Change{"\n", " # a note\n"},
        Change{" ", "\t"}, Change{" ", ","}, Change{" ", ", "}, Change{" ", ";"}, Change{" ", "\u00a0"},
        Change{".", ","}, Change{" ", "\",\""}, Change{"40", "+4.0E+01"}, Change{"3\n", "3.000e+00\n"});
    check_is_the_mesh(parse(replaced(particles, old, with), replaced(tets, old, with)));
}

TEST_CASE("a faulty LDPM mesh is refused with the place") {
    check_refused("// only a header\n", tets, "p.dat has no particles");
    check_refused(particles, "", "t.dat has no tetrahedra");
    check_refused(replaced(particles, " 9 6.5", " 9"), tets, "p.dat:5: expected 5 numbers");
    check_refused(replaced(particles, "8.5", "nan"), tets, "p.dat:5: y: ");
    check_refused(replaced(particles, "8.5", "8.5x"), tets, "p.dat:5: y: ");
    check_refused(replaced(particles, "6.5", "-6.5"), tets, "p.dat:5: the diameter");
    check_refused(replaced(particles, "2 0 40 0 0\n", ""), tets, "p.dat:3: particle 3 stands where 2 should");
    check_refused(particles, replaced(tets, "0 1 4 3", "0 1 4 9"), "t.dat:3: there is no node 9");
    check_refused(particles, replaced(tets, "0 1 4 3", "0 1 4 2.5"), "t.dat:3: there is no node 2.5");
    check_refused(particles, replaced(tets, "0 1 4 3", "0 1 4 5"), "t.dat:3: the nodes run from 0 to 5");
    check_refused(particles, replaced(tets, "0 1 4 3", "#VALUE! 1 4 3"), "t.dat:3: node 1: ");
    check_refused(particles, "0 1 2 3\n", "node 4 belongs to no tetrahedron");
    check_refused(particles, std::string(tets) + tets, "more than two tetrahedra share");
    check_refused(particles, tets, "grains.min_diameter", 14);
}

// The files hold no centroids, so the test of mldpm-gen can compare only the areas.
TEST_CASE("box50's facets have the preprocessor's centroids") {
    const char* reference = std::getenv("MLDPM_REFERENCE");
    if (reference == nullptr || *reference == '\0') {
        WARN("Skipped: MLDPM_REFERENCE is not set.");
        return;
    }
    Case box;
    box.specimen.file = std::string(reference) + "/box50/LDPMgeo000";
    box.specimen.unit = 1;
    box.grains.min_diameter = 6;
    const Mesh mesh = read_ldpm_mesh(box);

    std::ifstream file(box.specimen.file + "-data-facets.dat");
    std::size_t facet = 0;
    double worst = 0;
    for (std::string line; std::getline(file, line);) {
        std::size_t tet = 0;
        double skipped = 0;
        Vec3 centroid;
        if (std::istringstream(line) >> tet >> skipped >> skipped >> skipped >> skipped >> skipped >>
            centroid.x >> centroid.y >> centroid.z) {
            worst =
                std::max(worst, norm(tet_facets(mesh, tet)[facet++ % facets_per_tet].centroid - centroid));
        }
    }
    CHECK(facet == 17'256);
    CHECK(worst < 1e-6);  // mm
}
