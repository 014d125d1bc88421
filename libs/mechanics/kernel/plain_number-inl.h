// The number type of `solver.facet_law = "plain"`: one double, with the C library's functions.
// vector_number-inl.h has the same functions for a vector.

using Real = double;
using Mask = bool;
constexpr std::size_t width = 1;

using std::abs, std::exp2, std::log2, std::sqrt;

// clang-format off
/// Whether a condition holds for any of the facets that a `Real` covers. It lets a law skip needless work.
inline bool any(Mask holds) { return holds; }
/// Takes the place of `if`, since the facets of one vector may differ. Both values are computed.
inline Real choose(Mask holds, Real yes, Real no) { return holds ? yes : no; }
inline Real min(Real a, Real b) { return std::min(a, b); }
inline Real max(Real a, Real b) { return std::max(a, b); }
/// Always rounds alike, whereas a compiler may fuse either product of a * a + b * b with the sum.
inline Real sum_of_squares(Real a, Real b) { return std::fma(a, a, b * b); }
/// log2(2 omega / pi) from x = tan(omega / 2).
inline Real log2_of_angle(Real x) { return log2(4 * std::atan(x) / std::numbers::pi); }

// The rest is the kernel's own access to its arrays, which stay in single precision.
inline Real load(const Lanes<float>& values, std::size_t lane) { return values[lane]; }
inline void store(Real a, Lanes<float>& values, std::size_t lane) { values[lane] = static_cast<float>(a); }
inline double sum_of_lanes(Real a) { return a; }
inline Real look_up(const float* values, const Lanes<Index>& indices, std::size_t lane) { return values[indices[lane]]; }
// clang-format on

struct Real3 {
    Real x, y, z;
};
inline Real3 gather(const NodeRecord* records, const Index* nodes, std::size_t at) {
    return {records[*nodes][at], records[*nodes][at + 1], records[*nodes][at + 2]};
}
template <typename Record>
void scatter_add(const Real3& a, Record* records, const Index* nodes, std::size_t at) {
    records[*nodes][at] += static_cast<float>(a.x);
    records[*nodes][at + 1] += static_cast<float>(a.y);
    records[*nodes][at + 2] += static_cast<float>(a.z);
}
inline void scatter_add_both(const Real3& linear, const Real3& angular, NodeRecord* records,
                             const Index* nodes) {
    scatter_add(linear, records, nodes, NodeRecord::linear_offset);
    scatter_add(angular, records, nodes, NodeRecord::angular_offset);
}
