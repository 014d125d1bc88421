#include "mesostructure/delaunay.h"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

#include <algorithm>

namespace mldpm {

std::vector<std::array<Index, 3>> delaunay_triangles(const std::vector<PlanePoint>& points,
                                                     std::size_t outline) {
    using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
    using Vertex = CGAL::Triangulation_vertex_base_with_info_2<Index, Kernel>;
    using Triangulation = CGAL::Constrained_Delaunay_triangulation_2<
        Kernel,
        CGAL::Triangulation_data_structure_2<Vertex, CGAL::Constrained_triangulation_face_base_2<Kernel>>>;

    std::vector<std::pair<Kernel::Point_2, Index>> numbered;
    numbered.reserve(points.size());
    for (const auto& [u, v] : points) {
        numbered.emplace_back(Kernel::Point_2(u, v), static_cast<Index>(numbered.size()));
    }
    Triangulation triangulation;
    triangulation.insert(numbered.begin(), numbered.end());
    for (std::size_t k = 0; k < outline; ++k) {
        triangulation.insert_constraint(numbered[k].first, numbered[(k + 1) % outline].first);
    }

    // Sorted, so that the mesh does not depend on how CGAL stores its faces.
    std::vector<std::array<Index, 3>> triangles;
    for (const auto face : triangulation.finite_face_handles()) {
        triangles.push_back({face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()});
        std::sort(triangles.back().begin(), triangles.back().end());
    }
    std::sort(triangles.begin(), triangles.end());
    return triangles;
}

}  // namespace mldpm
