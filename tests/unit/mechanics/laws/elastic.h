// The shortest facet law. A facet is a spring that never yields, so in the law's units its stress is its
// strain.

class Elastic : public LawDefaults {
public:
    static constexpr const char* name = "elastic";

    explicit Elastic(const Solid& /*solid*/) {}

    void respond(auto& facets) const {
        for (std::size_t k = 0; k < facets.size(); ++k) {
            const Real3 strain = facets.strain(k), stress = strain;
            facets.exert(k, strain, stress, damage(strain, facets.state(k)));
        }
    }

    [[nodiscard]] Reading read(const Real3& strain, const State& /*state*/) const {
        return {.energy = 0.5 * dot(strain, strain), .slip = 0};
    }
};
