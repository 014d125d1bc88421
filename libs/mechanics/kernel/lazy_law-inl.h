// What an edge does while its facets are not evaluated; see lazy_law.h.

/// The force and the moment that a jump adds to an edge whose facets are elastic. It is the sum over the
/// facets of A E_N / length times the jump at their centroids, whose shear components are weighted by alpha.
inline Real6 elastic_resultant(const AreaMoments& moments, std::size_t lane, const LawUnits& units,
                               Real length, const Real6& jump) {
    const Real area = load(moments.area, lane);
    const Real3 first = load3(moments.first.data(), lane), squares = load3(moments.squares.data(), lane),
                products = load3(moments.products.data(), lane);
    const Real normal = units.stress * units.per_strain / length,
               shear = units.root_alpha * units.root_alpha * normal;
    const auto stiffness_times = [&](const Real3& v) {
        return Real3{normal * v.x, shear * v.y, shear * v.z};
    };
    const Real3& turn = jump.angular;
    const Real3 of_turn{
        shear * (turn.x * (squares.y + squares.z) - turn.y * products.z - turn.z * products.y),
        normal * (turn.y * squares.z - turn.z * products.x) +
            shear * (turn.y * squares.x - turn.x * products.z),
        normal * (turn.z * squares.y - turn.y * products.x) +
            shear * (turn.z * squares.x - turn.x * products.y)};
    return {stiffness_times(add_cross(area * jump.linear, turn, first)),
            add_cross(of_turn, first, stiffness_times(jump.linear))};
}

/// Adds the changes of volume of a block without open cracks to its tetrahedra's.
inline void sum_solid_volumes(KernelData& data, const Chunk& chunk, std::size_t material, std::size_t block,
                              std::size_t lane, const Real6& jump) {
    const SolidStretch solid(data, material, block, lane);
    const Real3 stretch{solid.with(jump.linear.x), solid.factor * jump.angular.y,
                        solid.factor * jump.angular.z};
    PendingPush& pending = *data.pending_push;
    for (std::size_t pair = data.layout.first_row[block] / 2; pair < data.layout.first_row[block + 1] / 2;
         ++pair) {
        prefetch(&pending.pair_loads[pair], rows_ahead / 2, lane);
        prefetch(&data.layout.pairs[pair], rows_ahead / 2, 0);
        scatter_add(Real3{dot(stretch, load3(pending.pair_loads[pair].data(), lane)), 0, 0},
                    &pending.changes[chunk.first_tet], &data.layout.pairs[pair].tet[lane], 0);
    }
}
