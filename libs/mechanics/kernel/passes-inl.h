// The passes over a run of edges that depend on its law. kernel.h says what each does. They are flattened, so
// that a law's functions are inlined without asking for it.

template <typename Law>
Frame frame_of(const KernelData& data, const BlockRun& run, const EdgeState& state, std::size_t lane) {
    return Law::is_planar ? plane_frame(data.materials[run.material].plane, state, lane)
                          : stored_frame(state, lane);
}

template <typename Law, bool pushes>
[[gnu::flatten]] EdgeWork sweep_edges(KernelData& data, const Chunk& chunk, const BlockRun& run,
                                      float pore_factor) {
    const Law law(data.materials[run.material].solid);
    const Layout& layout = data.layout;
    const bool renews_added = data.added_strain && data.added_strain->state.steps == 0;
    // A joint's stiffness follows its closure, so it is never predicted.
    LazyLaw* lazy = data.lazy && !Law::is_planar ? &*data.lazy : nullptr;
    const LawUnits units = data.materials[run.material].units;
    Real internal_work = 0, added_work = 0, fluid_work = 0;
    for (std::size_t b = run.first_block; b < run.end_block; ++b) {
        const EdgeBlock& block = layout.blocks[b];
        const EdgeBlock& next_block = layout.blocks[std::min(b + 1, run.end_block - 1)];
        EdgeState& state = data.edges[b];
        const bool is_predicted = lazy != nullptr && !lazy->is_due(b, lazy->blocks[b].interval) &&
                                  (pushes || lazy->blocks[b].may_be_open == 0);
        // A block that is evaluated in every step seldom calms down, so it is checked only now and then.
        const bool is_checked = lazy != nullptr && !is_predicted &&
                                lazy->is_due(b, lazy->blocks[b].interval == 1 ? 4 : lazy->blocks[b].interval);
        bool is_over = false, is_near = false, may_be_open = false;
        for (std::size_t lane = 0; lane < block_width; lane += width) {
            prefetch(&block, 5, lane);
            prefetch<4>(&state, 2, lane, 0);
            Frame frame;
            const RelativeMotion motion = gather_motion(data.increment.data(), block, lane);
            prefetch<4>(&state, 2, lane, 1);
            if (Law::is_planar && data.corotational) {
                store3(load3(state.edge_rounding.data(), lane) + motion.spin, state.edge_rounding.data(),
                       lane);
            }
            const Real6 step = !Law::is_planar && data.corotational
                                   ? corotational_jump(motion, state, lane, frame)
                                   : small_strain_jump(motion, frame = frame_of<Law>(data, run, state, lane));
            Real6 jump = load6(state.jump, lane) + step;
            Real3 added_step{0, 0, 0};
            if (renews_added) {
                added_step = renew_added_jump(*data.added_strain, block, b, lane,
                                              data.added_strain->materials[run.material].weight,
                                              pore_factor * load(state.pore[0], lane));
                jump.linear = jump.linear - added_step;
            }
            store6(jump, state.jump, lane);
            for (std::size_t k = lane; k < lane + width; ++k) {
                __builtin_prefetch(&data.increment[next_block.second[k]]);
            }
            Real6 resultant = load6(state.resultant, lane);
            if (is_predicted || is_checked) {
                prefetch(&lazy->moments[b], 2, lane);
                resultant =
                    resultant + elastic_resultant(lazy->moments[b], lane, units, load(block.length, lane),
                                                  {step.linear - added_step, step.angular});
            }
            if (!is_predicted) {
                Facets<Law, !pushes> facets(data, chunk, run.material, b, lane);
                const Real3 predicted = resultant.linear;
                resultant = facets.resultant(law);
                may_be_open = may_be_open || facets.may_be_open();
                if (is_checked) {
                    const Real3 correction = resultant.linear - predicted;
                    const Real allowed =
                        square(lazy->tolerance * units.stress * load(lazy->moments[b].area, lane));
                    is_over = is_over || any(dot(correction, correction) > allowed);
                    is_near = is_near || any(4 * dot(correction, correction) > allowed);
                }
            } else if constexpr (!pushes) {
                sum_solid_volumes(data, chunk, run.material, b, lane, jump);
            }
            prefetch<4>(&state, 2, lane, 2);
            const Real3 pore = pore_factor * load3(state.pore.data(), lane);
            // This sums twice the work, by the trapezoidal rule.
            const Real6 both_resultants = load6(state.resultant, lane) + resultant;
            internal_work = internal_work + dot(both_resultants, step);
            added_work = added_work + dot(both_resultants.linear, added_step);
            fluid_work = fluid_work + dot(pore, normal_part(step));
            store6(resultant, state.resultant, lane);
            if constexpr (pushes) {
                scatter_forces(resultant, pore, frame, block, lane, data.force.data());
            } else {
                store3(normal_part(step), data.pending_push->normal_steps[b].data(), lane);
            }
            prefetch<4>(&state, 2, lane, 3);
        }
        if (is_checked) {
            lazy->adapt(b, is_over, is_near);
        }
        if (lazy != nullptr && !is_predicted) {
            lazy->blocks[b].may_be_open = may_be_open ? 1 : 0;
        }
    }
    return {sum_of_lanes(internal_work) / 2, sum_of_lanes(added_work) / 2, sum_of_lanes(fluid_work)};
}

/// The resultant of the water's push (b + (1 - b) D) p on an edge's facets, as in `EdgeState::pore`. With
/// `from_pairs`, the part b p comes from the sums that `PendingPush` keeps for each two facets.
template <bool from_pairs, typename Law>
Real3 sum_pores(const Law& law, const KernelData& data, const Chunk& chunk, const BlockRun& run,
                std::size_t b, std::size_t lane) {
    const EdgeRows<Law> rows(data, run.material, b, lane);
    const PoreStresses& stresses = *data.pore_stresses;
    const bool feels_damage = data.materials[run.material].is_pushed_by_damage &&
                              (!data.lazy || data.lazy->blocks[b].may_be_open != 0);
    Real3 pore{0, 0, 0};
    for (std::size_t row = 0; row < rows.count; row += 2) {
        const std::size_t pair = (rows.first + row) / 2;
        const Lanes<Index>& tets = data.layout.pairs[pair].tet;
        prefetch(&data.layout.pairs[pair], rows_ahead, 0);
        Real intact = look_up(&stresses.intact[chunk.first_tet], tets, lane);
        if constexpr (from_pairs) {
            prefetch(&data.pending_push->pair_loads[pair], rows_ahead, lane);
            pore = pore + intact * load3(data.pending_push->pair_loads[pair].data(), lane);
            intact = 0;
        }
        std::array<Real, 2> on_facet{intact, intact};
        bool is_cracked = false;
        if (feels_damage) {
            rows.prefetch_state(row);
            rows.prefetch_state(row + 1);
            const Real first = law.damage(rows.strain(row), rows.state(row));
            const Real second = law.damage(rows.strain(row + 1), rows.state(row + 1));
            is_cracked = any(first + second > 0);
            if (is_cracked) {
                const Real damaged = look_up(&(*stresses.damaged)[chunk.first_tet], tets, lane);
                on_facet = {intact + first * damaged, intact + second * damaged};
            }
        }
        for (std::size_t side = 0; side < 2 && (is_cracked || !from_pairs); ++side) {
            const Real3 offset = rows.offset(row + side);
            pore = pore + rows.area(row + side) * on_facet[side] * Real3{1, offset.z, -offset.y};
        }
    }
    return load(data.wetted[b], lane) * pore;
}

template <typename Law>
[[gnu::flatten]] void load_pores(KernelData& data, const Chunk& chunk, const BlockRun& run) {
    const Law law(data.materials[run.material].solid);
    for (std::size_t b = run.first_block; b < run.end_block; ++b) {
        for (std::size_t lane = 0; lane < block_width; lane += width) {
            store3(sum_pores<false>(law, data, chunk, run, b, lane), data.edges[b].pore.data(), lane);
        }
    }
}

template <typename Law>
[[gnu::flatten]] double push(KernelData& data, const Chunk& chunk, const BlockRun& run, float pore_factor) {
    const Law law(data.materials[run.material].solid);
    Real work = 0;
    for (std::size_t b = run.first_block; b < run.end_block; ++b) {
        EdgeState& state = data.edges[b];
        for (std::size_t lane = 0; lane < block_width; lane += width) {
            prefetch(&data.layout.blocks[b], 2, lane);
            prefetch<2>(&state, 2, lane, 0);
            const Real3 whole = sum_pores<true>(law, data, chunk, run, b, lane), pore = pore_factor * whole;
            prefetch<2>(&state, 2, lane, 1);
            store3(whole, state.pore.data(), lane);
            work = work + dot(pore, load3(data.pending_push->normal_steps[b].data(), lane));
            scatter_forces(load6(state.resultant, lane), pore, frame_of<Law>(data, run, state, lane),
                           data.layout.blocks[b], lane, data.force.data());
        }
    }
    return sum_of_lanes(work);
}

/// Puts each lane's value at its facet's number in `field`, unless that is null or all are 0.
inline void write_out(Real values, const Layout& layout, const Chunk& chunk, std::size_t row,
                      std::size_t lane, float* field) {
    if (field == nullptr || !any(abs(values) > 0)) {
        return;
    }
    Lanes<float> buffer;
    store(values, buffer, 0);
    for (std::size_t k = 0; k < width; ++k) {
        if (const std::optional<std::size_t> facet = layout.facet(chunk, row, lane + k)) {
            field[*facet] = buffer[k];
        }
    }
}

template <typename Law>
Reading read_row(const Law& law, const EdgeRows<Law>& rows, std::size_t row, const Real3& strain,
                 double length_unit) {
    if constexpr (Law::is_planar) {
        return law.read(strain, rows.state(row), length_unit * rows.length);
    } else {
        return law.read(strain, rows.state(row));
    }
}

template <typename Law>
[[gnu::flatten]] double read_facets(const KernelData& data, const Chunk& chunk, const BlockRun& run,
                                    const FacetOutput& output) {
    const Law law(data.materials[run.material].solid);
    const Layout& layout = data.layout;
    const LawUnits units = data.materials[run.material].units;
    Real energy = 0;
    for (std::size_t b = run.first_block; b < run.end_block; ++b) {
        for (std::size_t lane = 0; lane < block_width; lane += width) {
            const EdgeRows<Law> rows(data, run.material, b, lane);
            const Real metres = layout.length_unit / units.per_strain * rows.length;
            const SolidStretch solid(data, run.material, b, lane);
            for (std::size_t row = 0; row < rows.count; ++row) {
                rows.prefetch_state(row);
                const Real3 strain = rows.strain(row);
                const Reading reading = read_row(law, rows, row, strain, layout.length_unit);
                energy = energy + rows.length * rows.area(row) * reading.energy;
                const Real area = layout.length_unit * layout.length_unit * rows.area(row);
                if constexpr (Law::is_planar) {
                    write_out(metres * reading.aperture, layout, chunk, rows.first + row, lane,
                              output.opening);
                    write_out(area * metres * strain.x, layout, chunk, rows.first + row, lane,
                              output.swelling);
                } else if (output.opening != nullptr || output.swelling != nullptr) {
                    const Real opening = max(strain.x, 0) * law.damage(strain, rows.state(row));
                    write_out(metres * opening, layout, chunk, rows.first + row, lane, output.opening);
                    write_out(area * layout.length_unit *
                                  solid.with(rows.length / units.per_strain * (strain.x - opening)),
                              layout, chunk, rows.first + row, lane, output.swelling);
                }
                write_out(metres * reading.slip / units.root_alpha, layout, chunk, rows.first + row, lane,
                          output.slip);
            }
        }
    }
    return sum_of_lanes(energy) * units.stress / units.per_strain;
}

template <typename Law>
[[gnu::flatten]] JointSums read_joint(const KernelData& data, const BlockRun& run) {
    JointSums sums;
    if constexpr (Law::is_planar) {
        const KernelMaterial& material = data.materials[run.material];
        const Law law(material.solid);
        for (std::size_t b = run.first_block; b < run.end_block; ++b) {
            for (std::size_t lane = 0; lane < block_width; lane += width) {
                const EdgeRows<Law> rows(data, run.material, b, lane);
                for (std::size_t row = 0; row < rows.count; ++row) {
                    const Real3 strain = rows.strain(row);
                    const Reading reading = read_row(law, rows, row, strain, data.layout.length_unit);
                    const Real weight = rows.area(row) * rows.length / rows.units.per_strain;
                    sums += {sum_of_lanes(rows.area(row)),
                             sum_of_lanes(weight * reading.slip) / rows.units.root_alpha,
                             sum_of_lanes(weight * strain.x),
                             sum_of_lanes(weight * reading.aperture),
                             {}};
                }
                const Real sense = sense_on(material.plane, data.edges[b], lane);
                const Real3 force = load3(data.edges[b].resultant.data(), lane);
                sums.traction +=
                    Vec3{sum_of_lanes(force.x), sum_of_lanes(force.y), sum_of_lanes(sense * force.z)};
            }
        }
    }
    return sums;
}

template <typename Law>
constexpr EdgePasses passes_of{sweep_edges<Law, true>, sweep_edges<Law, false>, load_pores<Law>, push<Law>,
                               read_facets<Law>,       read_joint<Law>};
