// Vectors in space whose components are `Real`, and the functions that both number types share.

// clang-format off
inline Real square(Real a) { return a * a; }
inline Real exp(Real a) { return exp2(std::numbers::log2e * a); }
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
