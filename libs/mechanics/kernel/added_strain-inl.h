// Between the edges and their cells' tensors of added_strain.h: the cells' mean stress is summed from the
// edges' forces, and their added strain comes back as a part of the edges' jumps. Each is the other's
// transpose, so the added strain stores the work that is done on it.

/// The undeformed frame of some of a block's edges.
struct FirstFrame {
    FirstFrame(const AddedStrain::Block& block, std::size_t lane)
        : n(load3(block.n.data(), lane)), m(load3(block.m.data(), lane)), l(cross(n, m)) {}

    Real3 n, m, l;
};

/// Adds (length / 2) sym(force x n) to the stress of both cells. `force` is along n, m and l.
inline void scatter_stress(AddedStrain& added, const EdgeBlock& edges, std::size_t block, std::size_t lane,
                           const Real3& force, float weight) {
    const FirstFrame frame(added.blocks[block], lane);
    const Real3 f = force.x * frame.n + force.y * frame.m + force.z * frame.l;
    const Real3 arm = (0.5F * weight * load(edges.length, lane)) * frame.n;
    const Real3 normal{f.x * arm.x, f.y * arm.y, f.z * arm.z};
    const Real3 shear =
        0.5 * Real3{f.y * arm.z + f.z * arm.y, f.z * arm.x + f.x * arm.z, f.x * arm.y + f.y * arm.x};
    for (const Lanes<Index>* cells : {&edges.first, &edges.second_slot}) {
        scatter_add_both(normal, shear, added.stress.data(), cells->data() + lane);
    }
}

/// Turns the part of a facet's normal jump that is no crack into the change of the solid's volume for each
/// unit of its area.
struct SolidStretch {
    SolidStretch(const KernelData& data, std::size_t material, std::size_t block, std::size_t lane)
        : factor(data.added_strain ? data.added_strain->materials[material].volume_factor : 1),
          added(data.added_strain ? load(data.added_strain->blocks[block].jump[0], lane) : 0) {}

    [[nodiscard]] Real with(Real of_facet) const { return factor * (of_facet + added); }

    Real factor, added;
};

/// The sum of three components of the two cells' strains.
inline Real3 strain_of_both(const AddedStrain& added, const EdgeBlock& edges, std::size_t lane,
                            std::size_t offset) {
    return gather(added.strain.data(), edges.first.data() + lane, offset) +
           gather(added.strain.data(), edges.second.data() + lane, offset);
}

/// Brings the edges' added jump up to the mean strain of their two cells and to the water's `push`, and
/// returns its change.
inline Real3 renew_added_jump(AddedStrain& added, const EdgeBlock& edges, std::size_t block, std::size_t lane,
                              float weight, Real push) {
    const Real3 normal = strain_of_both(added, edges, lane, NodeRecord::linear_offset);
    const Real3 shear = strain_of_both(added, edges, lane, NodeRecord::angular_offset);
    const FirstFrame frame(added.blocks[block], lane);
    const Real3 arm = (0.5F * weight * load(edges.length, lane)) * frame.n;
    const Real3 stretch{normal.x * arm.x + shear.z * arm.y + shear.y * arm.z,
                        shear.z * arm.x + normal.y * arm.y + shear.x * arm.z,
                        shear.y * arm.x + shear.x * arm.y + normal.z * arm.z};
    const Real3 jump{dot(stretch, frame.n), dot(stretch, frame.m), dot(stretch, frame.l)};
    AddedStrain::Block& own = added.blocks[block];
    const Real swelling = push * load(own.swelling_per_push, lane);
    const Real3 change =
        jump - load3(own.jump.data(), lane) + Real3{swelling - load(own.jump[3], lane), 0, 0};
    store3(jump, own.jump.data(), lane);
    store(swelling, own.jump[3], lane);
    return change;
}
