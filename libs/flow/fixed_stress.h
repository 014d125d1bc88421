// The fixed-stress split (Kim, Tchelepi and Juanes 2011), which keeps the coupling stable when the solid and
// the water take turns. A flow step assumes that the solid will swell with the pressure that it finds, though
// the solid does so only afterwards. See "Coupling" in docs/model.md.
#pragma once

#include <functional>

#include "flow/storage.h"

namespace mldpm {

class FixedStress {
public:
    /// `mesh` must outlive this.
    FixedStress(const Mesh& mesh, const Rock& rock);

    /// The volume per pressure by which the solid around a place is expected to give way: V b^2 / K, and its
    /// cracks' share.
    [[nodiscard]] double give(const Storage& storage, std::size_t place) const {
        return place < material_.size() ? swelling_[material_[place]] * storage.volume(place) +
                                              state_.crack_compliance * storage.cracked_area(place)
                                        : 0;
    }

    /// A solid that has softened can give far more than an intact one, and the pressure then swings ever
    /// wider. When a step's `change` shows that, the cracks get a compliance too, and `find_again` replaces
    /// the change. `drop` is the pressure difference between the ports. Collective.
    void stabilise(Field& change, const Storage& storage, double drop,
                   const std::function<Field()>& find_again);
    /// Whether the cracks have needed such a compliance.
    [[nodiscard]] bool is_stabilised() const { return state_.crack_compliance > 0; }

    void archive(Archive& archive);

private:
    const Mesh* mesh_;
    std::vector<double> swelling_;        ///< b^2 / K, by material
    std::vector<std::uint8_t> material_;  ///< by tetrahedron
    double strength_, modulus_;           ///< the rock's highest sigma_t and E_N, as scales
    Field last_change_;
    struct State {
        double crack_compliance = 0;  ///< the opening per pressure that is allowed for, in m/Pa
        std::int64_t swings = 0;      ///< steps in a row that have more than undone the one before
    } state_;
};

}  // namespace mldpm
