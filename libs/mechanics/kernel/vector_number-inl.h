// The number type of the vectorised kernel: `Real` holds one single-precision value for each of several
// edges, and `Mask` one truth value for each. plain_number-inl.h has the same functions for one double.

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, block_width>;
constexpr Tag tag;
/// How many edges one `Real` covers.
constexpr std::size_t width = hn::MaxLanes(tag);

struct Real {
    hn::Vec<Tag> lanes;

    Real() = default;
    HWY_INLINE Real(hn::Vec<Tag> values) : lanes(values) {}
    /// The same value in every lane, so that a formula can mix constants and vectors.
    HWY_INLINE Real(double value) : lanes(hn::Set(tag, static_cast<float>(value))) {}
};
struct Mask {
    hn::Mask<Tag> lanes;
};

// clang-format off
HWY_INLINE Real operator+(Real a, Real b) { return a.lanes + b.lanes; }
HWY_INLINE Real operator-(Real a, Real b) { return a.lanes - b.lanes; }
HWY_INLINE Real operator*(Real a, Real b) { return a.lanes * b.lanes; }
HWY_INLINE Real operator/(Real a, Real b) { return a.lanes / b.lanes; }
HWY_INLINE Real operator-(Real a) { return hn::Neg(a.lanes); }
HWY_INLINE Mask operator<(Real a, Real b) { return {a.lanes < b.lanes}; }
HWY_INLINE Mask operator>(Real a, Real b) { return {a.lanes > b.lanes}; }
HWY_INLINE Mask operator<=(Real a, Real b) { return {a.lanes <= b.lanes}; }
HWY_INLINE Mask operator>=(Real a, Real b) { return {a.lanes >= b.lanes}; }
HWY_INLINE Mask operator&&(Mask a, Mask b) { return {hn::And(a.lanes, b.lanes)}; }
HWY_INLINE Mask operator||(Mask a, Mask b) { return {hn::Or(a.lanes, b.lanes)}; }
HWY_INLINE Mask operator!(Mask a) { return {hn::Not(a.lanes)}; }
HWY_INLINE bool any(Mask holds) { return !hn::AllFalse(tag, holds.lanes); }
HWY_INLINE Real choose(Mask holds, Real yes, Real no) { return hn::IfThenElse(holds.lanes, yes.lanes, no.lanes); }
HWY_INLINE Real min(Real a, Real b) { return hn::Min(a.lanes, b.lanes); }
HWY_INLINE Real max(Real a, Real b) { return hn::Max(a.lanes, b.lanes); }
HWY_INLINE Real abs(Real a) { return hn::Abs(a.lanes); }
HWY_INLINE Real sum_of_squares(Real a, Real b) { return hn::MulAdd(b.lanes, b.lanes, a.lanes * a.lanes); }
HWY_INLINE Real sqrt(Real a) { return hn::Sqrt(a.lanes); }

HWY_INLINE Real load(const Lanes<float>& values, std::size_t lane) { return hn::Load(tag, &values[lane]); }
HWY_INLINE void store(Real a, Lanes<float>& values, std::size_t lane) { hn::Store(a.lanes, tag, &values[lane]); }
HWY_INLINE double sum_of_lanes(Real a) { return hn::GetLane(hn::SumOfLanes(tag, a.lanes)); }
// clang-format on

/// For each lane, the entry of `values` that its index names.
HWY_INLINE Real look_up(const float* values, const Lanes<Index>& indices, std::size_t lane) {
    return hn::GatherIndex(tag, values, hn::Load(hn::RebindToSigned<Tag>(), &indices[lane]));
}

/// Components along the axes or, in an edge's frame, along n, m and l.
struct Real3 {
    Real x, y, z;
};

// `gather` reads, and `scatter_add` adds to, the three floats that start at position `at` in the record of
// each lane's node. `scatter_add_both` adds to the two vectors of a NodeRecord at once.
#if HWY_TARGET == HWY_SCALAR

HWY_INLINE Real3 gather(const NodeRecord* records, const Index* nodes, std::size_t at) {
    return {records[*nodes][at], records[*nodes][at + 1], records[*nodes][at + 2]};
}
template <typename Record>
HWY_INLINE void scatter_add(const Real3& a, Record* records, const Index* nodes, std::size_t at) {
    records[*nodes][at] += hn::GetLane(a.x.lanes);
    records[*nodes][at + 1] += hn::GetLane(a.y.lanes);
    records[*nodes][at + 2] += hn::GetLane(a.z.lanes);
}
HWY_INLINE void scatter_add_both(const Real3& linear, const Real3& angular, NodeRecord* records,
                                 const Index* nodes) {
    scatter_add(linear, records, nodes, NodeRecord::linear_offset);
    scatter_add(angular, records, nodes, NodeRecord::angular_offset);
}

#else

// Whole groups of four floats and a 4 x 4 transpose are several times faster than hardware gathers.

/// Loads four floats from position `at` in the records of nodes[0], nodes[4], and so on, until the vector is
/// full.
template <typename D>
HWY_INLINE hn::Vec<D> load_fours(D d, const NodeRecord* records, const Index* nodes, std::size_t at) {
    if constexpr (hn::MaxLanes(D()) == 4) {
        return hn::Load(d, records[*nodes].data() + at);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d, load_fours(half, records, nodes + hn::MaxLanes(half), at),
                           load_fours(half, records, nodes, at));
    }
}
template <typename D, typename Record>
HWY_INLINE void add_fours(D d, hn::Vec<D> fours, Record* records, const Index* nodes, std::size_t at) {
    if constexpr (hn::MaxLanes(D()) == 4) {
        float* target = records[*nodes].data() + at;
        hn::Store(hn::Load(d, target) + fours, d, target);
    } else {
        const hn::Half<D> half;
        add_fours(half, hn::LowerHalf(half, fours), records, nodes, at);
        add_fours(half, hn::UpperHalf(half, fours), records, nodes + hn::MaxLanes(half), at);
    }
}
/// Adds a group of four floats from each vector to the two halves of the records of nodes[0], nodes[4], and
/// so on.
template <typename D>
HWY_INLINE void add_eights(D d, hn::Vec<D> linear, hn::Vec<D> angular, NodeRecord* records,
                           const Index* nodes) {
    if constexpr (hn::MaxLanes(D()) == 4) {
        add_fours(d, linear, records, nodes, NodeRecord::linear_offset);
        add_fours(d, angular, records, nodes, NodeRecord::angular_offset);
    } else if constexpr (hn::MaxLanes(D()) == 8) {
        float *first = records[nodes[0]].data(), *second = records[nodes[4]].data();
        hn::Store(hn::Load(d, first) + hn::ConcatLowerLower(d, angular, linear), d, first);
        hn::Store(hn::Load(d, second) + hn::ConcatUpperUpper(d, angular, linear), d, second);
    } else {
        const hn::Half<D> half;
        add_eights(half, hn::LowerHalf(half, linear), hn::LowerHalf(half, angular), records, nodes);
        add_eights(half, hn::UpperHalf(half, linear), hn::UpperHalf(half, angular), records,
                   nodes + hn::MaxLanes(half));
    }
}
struct FourVectors {
    hn::Vec<Tag> a, b, c, d;
};
HWY_INLINE FourVectors transposed(const FourVectors& rows) {
    const auto low_ac = hn::InterleaveLower(tag, rows.a, rows.c);
    const auto low_bd = hn::InterleaveLower(tag, rows.b, rows.d);
    const auto high_ac = hn::InterleaveUpper(tag, rows.a, rows.c);
    const auto high_bd = hn::InterleaveUpper(tag, rows.b, rows.d);
    return {hn::InterleaveLower(tag, low_ac, low_bd), hn::InterleaveUpper(tag, low_ac, low_bd),
            hn::InterleaveLower(tag, high_ac, high_bd), hn::InterleaveUpper(tag, high_ac, high_bd)};
}
HWY_INLINE Real3 gather(const NodeRecord* records, const Index* nodes, std::size_t at) {
    const FourVectors columns =
        transposed({load_fours(tag, records, nodes, at), load_fours(tag, records, nodes + 1, at),
                    load_fours(tag, records, nodes + 2, at), load_fours(tag, records, nodes + 3, at)});
    return {columns.a, columns.b, columns.c};
}
template <typename Record>
HWY_INLINE void scatter_add(const Real3& a, Record* records, const Index* nodes, std::size_t at) {
    const FourVectors rows = transposed({a.x.lanes, a.y.lanes, a.z.lanes, hn::Zero(tag)});
    add_fours(tag, rows.a, records, nodes, at);
    add_fours(tag, rows.b, records, nodes + 1, at);
    add_fours(tag, rows.c, records, nodes + 2, at);
    add_fours(tag, rows.d, records, nodes + 3, at);
}
HWY_INLINE void scatter_add_both(const Real3& linear, const Real3& angular, NodeRecord* records,
                                 const Index* nodes) {
    const FourVectors first = transposed({linear.x.lanes, linear.y.lanes, linear.z.lanes, hn::Zero(tag)});
    const FourVectors second = transposed({angular.x.lanes, angular.y.lanes, angular.z.lanes, hn::Zero(tag)});
    add_eights(tag, first.a, second.a, records, nodes);
    add_eights(tag, first.b, second.b, records, nodes + 1);
    add_eights(tag, first.c, second.c, records, nodes + 2);
    add_eights(tag, first.d, second.d, records, nodes + 3);
}

#endif

/// Evaluates a polynomial by Horner's rule, with the coefficients in ascending order of degree. Those in the
/// functions below come from interpolation at Chebyshev points.
template <typename... Rest>
HWY_INLINE Real polynomial(Real x, double constant, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
        return constant;
    } else {
        return polynomial(x, rest...) * x + constant;
    }
}

/// 2^x with a relative error below 1e-5, and exactly 1 at x = 0. x must be below 127; values below -60 count
/// as -60.
HWY_INLINE Real exp2(Real x) {
    const hn::RebindToSigned<Tag> integers;
    x = max(x, -60);  // far below any stress that counts, and far above the subnormal numbers
    // Adding 1.5 * 2^23 rounds to a whole number, and leaves it in the lowest bits.
    constexpr double rounding_shift = 0x1.8p23;
    const Real shifted = x + rounding_shift;
    const Real power =
        polynomial(x - (shifted - rounding_shift), 1, 0.693136733, 0.240225298, 0.05583829, 0.00965673784);
    return hn::BitCast(
        tag, hn::BitCast(integers, power.lanes) + hn::ShiftLeft<23>(hn::BitCast(integers, shifted.lanes)));
}

/// log2(x) for x > 0, within 2e-5.
HWY_INLINE Real log2(Real x) {
    const hn::RebindToSigned<Tag> integers;
    const auto bits = hn::BitCast(integers, x.lanes);
    const Real exponent = hn::ConvertTo(tag, hn::ShiftRight<23>(bits) - hn::Set(integers, 127));
    const Real mantissa =
        hn::Or(hn::BitCast(tag, hn::And(bits, hn::Set(integers, 0x7FFFFF))), hn::Set(tag, 1));
    return exponent + polynomial(mantissa - 1, 1.65146709e-05, 1.44149241, -0.706486449, 0.409470299,
                                 -0.187488605, 0.0430049578);
}

/// log2(2 omega / pi) from x = tan(omega / 2) in (0, 1], within 5e-5.
HWY_INLINE Real log2_of_angle(Real x) {
    return log2(x) + polynomial(x * x, 0.348474963, -0.479430965, 0.195708195, -0.085655736, 0.0209201259);
}
