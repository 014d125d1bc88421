#include "flow/fixed_stress.h"

#include "case/elasticity.h"
#include "core/global.h"
#include "lattice/archived_fields.h"

namespace mldpm {

FixedStress::FixedStress(const Mesh& mesh, const Rock& rock)
    : mesh_(&mesh),
      material_(rock.of_tet),
      strength_(rock.highest(&Solid::tensile_strength)),
      modulus_(rock.highest(&Solid::normal_modulus)),
      last_change_(mesh.tets.size()) {
    for (const Material& material : rock.materials) {
        const double b = material.pores.biot_coefficient;
        swelling_.push_back(b * b / elasticity_of(material.solid).bulk_modulus());
    }
}

void FixedStress::stabilise(Field& change, const Storage& storage, double drop,
                            const std::function<Field()>& find_again) {
    const IndexRange own = mesh_->own_tets();
    const auto overlap = [&](const Field& field) {
        return global_sum(
            own, [&](std::size_t tet) { return storage.volume(tet) * field[tet] * last_change_[tet]; });
    };
    const double last_size = overlap(last_change_);
    const double volume = global_sum(own, [&](std::size_t tet) { return storage.volume(tet); });
    // The solid's vibration also turns the change to and fro, but by too little to move the discharge or a
    // crack.
    const double noise = 1e-4 * std::max(std::abs(drop), strength_);
    const double swing = -overlap(change);
    state_.swings = swing > std::max(last_size, volume * noise * noise) ? state_.swings + 1 : 0;
    if (state_.swings >= 2) {
        // The first guess is how far a crack across the intact specimen would open.
        const double least = std::cbrt(volume) / modulus_;
        const double before = state_.crack_compliance;
        for (int tries = 0; tries < 8 && -overlap(change) > last_size / 2; ++tries) {
            state_.crack_compliance = std::max(4 * state_.crack_compliance, least);
            change = find_again();
        }
        // If that has not halved the swing, the cracks are not its cause, and the term would only freeze the
        // pressure in those that open later.
        if (-overlap(change) > swing / 2) {
            state_.crack_compliance = before;
            change = find_again();
        }
        state_.swings = 1;
    }
    last_change_ = change;
}

void FixedStress::archive(Archive& archive) {
    archive("split", state_);
    archive_by_tet(archive, "last_pressure_change", *mesh_, last_change_);
}

}  // namespace mldpm
