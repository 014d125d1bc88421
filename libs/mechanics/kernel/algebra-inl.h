// Vectors in space whose components are `Real`, and the functions that both number types share.

// clang-format off
inline Real square(Real a) { return a * a; }
inline Real exp(Real a) { return exp2(std::numbers::log2e * a); }
inline Real log(Real a) { return std::numbers::ln2 * log2(a); }
inline Real pow(Real base, Real exponent) { return exp2(exponent * log2(base)); }

inline Real3 operator+(const Real3& a, const Real3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Real3 operator-(const Real3& a, const Real3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Real3 operator*(Real s, const Real3& a) { return {s * a.x, s * a.y, s * a.z}; }
inline Real dot(const Real3& a, const Real3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
// clang-format on

inline Real3 cross(const Real3& a, const Real3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
/// c + cross(a, b), in an order that the compiler turns into six fused multiply-adds.
inline Real3 add_cross(const Real3& c, const Real3& a, const Real3& b) {
    return {c.x + a.y * b.z - a.z * b.y, c.y + a.z * b.x - a.x * b.z, c.z + a.x * b.y - a.y * b.x};
}
inline Real3 load3(const Lanes<float>* values, std::size_t lane) {
    return {load(values[0], lane), load(values[1], lane), load(values[2], lane)};
}
inline void store3(const Real3& a, Lanes<float>* values, std::size_t lane) {
    store(a.x, values[0], lane);
    store(a.y, values[1], lane);
    store(a.z, values[2], lane);
}

/// A translation and a rotation, or a force and a moment.
struct Real6 {
    Real3 linear, angular;
};
inline Real6 load6(const std::array<Lanes<float>, 6>& values, std::size_t lane) {
    return {load3(values.data(), lane), load3(values.data() + 3, lane)};
}
inline void store6(const Real6& a, std::array<Lanes<float>, 6>& values, std::size_t lane) {
    store3(a.linear, values.data(), lane);
    store3(a.angular, values.data() + 3, lane);
}
inline Real6 operator+(const Real6& a, const Real6& b) {
    return {a.linear + b.linear, a.angular + b.angular};
}
inline Real dot(const Real6& a, const Real6& b) {
    return dot(a.linear, b.linear) + dot(a.angular, b.angular);
}

/// Prefetches a piece of item[ahead]. The item is cut into `parts` pieces for each vector of a block's lanes,
/// and this call fetches number `part` of those of `lane`. Few loads can be in flight at once, so the calls
/// should be spread evenly through the arithmetic. Prefetching beyond the end of an array is harmless.
template <std::size_t parts = 1, typename T>
void prefetch(const T* item, std::size_t ahead, std::size_t lane, std::size_t part = 0) {
    constexpr std::size_t line = 64, vectors = block_width / width;
    constexpr std::size_t share = (sizeof(T) / line + parts * vectors - 1) / (parts * vectors) * line;
    const char* start =
        reinterpret_cast<const char*>(item) + ahead * sizeof(T) + (lane / width * parts + part) * share;
    for (std::size_t byte = 0; byte != share; byte += line) {
        __builtin_prefetch(start + byte);
    }
}
constexpr std::size_t rows_ahead = 24;
