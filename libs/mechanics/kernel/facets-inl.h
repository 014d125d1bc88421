// What a facet law is given, and what it must give back. docs/architecture.md says how to add one.
//
// A law works in the units of its own material. Stresses count in the tensile strength sigma_t, and strains
// in sigma_t / E_N. Shear strains are multiplied and shear stresses divided by sqrt(alpha). An elastic
// facet's stress then equals its strain, and the effective strain is the plain length of the strain vector.
// In both, x is the normal component, positive in tension, and y and z are the shear components.
//
// A law is written over the type `Real`, which holds up to sixteen facets at once, so it uses
// `choose(condition, a, b)` in place of `if`. `Real` has the arithmetic operators, without `+=` and its like;
// `<`, `<=`, `>`, `>=`, `&&`, `||` and `!`; and `min`, `max`, `abs`, `square`, `sqrt`, `exp`, `log` and
// `pow`, without `std::`. The last three are good to about five digits. A law's file needs no includes and no
// include guard, since it is compiled once for each instruction set. Its constants come from the material's
// `Solid`.
//
// With solver.facet_law = "plain" the same text runs on one double, where it can print or meet a debugger.
// The two agree up to the peak, and cracking then amplifies their rounding to a few percent.

/// Keeps an unstrained facet from dividing 0 by 0.
constexpr double tiny = 1e-15;

/// The numbers that a facet remembers, by their index. All start at 0, and the checkpoint saves them.
class State {
public:
    State(Lanes<float>* values, std::size_t lane) : values_(values), lane_(lane) {}

    [[nodiscard]] Real operator[](std::size_t index) const { return load(values_[index], lane_); }
    void set(std::size_t index, Real value) { store(value, values_[index], lane_); }

private:
    Lanes<float>* values_;
    std::size_t lane_;
};

/// What a law tells of a facet when a row of the history or a frame is written.
struct Reading {
    Real energy;  ///< the elastic energy per volume, which for an elastic facet is dot(strain, strain) / 2
    Real slip;    ///< the length of the inelastic part of the shear strain
    Real aperture = 0;  ///< of a joint: the hydraulic one, as a normal strain
};

/// A law is a class that derives from this one, replaces those members that do not fit it, and adds:
///
///     static constexpr const char* name;     what `solid.law` calls it
///     explicit Law(const Solid& solid);      takes its constants from the material
///     void respond(auto& facets) const;      calls facets.exert(k, ...) for k = 0, 1, ...; see `Facets`
///     Reading read(const Real3& strain, const State& state) const;
///
/// At very small strains every law must be elastic, since the time step is found from its response to those.
struct LawDefaults {
    /// How many numbers each facet remembers.
    static constexpr std::size_t state_size = 0;
    /// Whether the law calls `Facets::volumetric_strain`.
    static constexpr bool feels_volume = false;
    /// Whether it is a joint's. Its facets then keep the joint's frame, and `read` also takes the edge's
    /// length.
    static constexpr bool is_planar = false;
    /// Whether the law takes this material. One that asks for pore collapse or for fading friction is
    /// refused, so that those keys are never ignored. Laws may share a name if no material suits two of them.
    static bool suits(const Solid& solid) {
        return !solid.compressive_yield_strength && !solid.transitional_stress;
    }
    /// The share D of a facet's normal strain that is an open crack, from 0 to 1. It gives the crack's
    /// opening, and with it the water's room and its push.
    static Real damage(const Real3& /*strain*/, const State& /*state*/) { return 0; }
};

/// The rows of facets on the edges that one `Real` covers, at the jump that those edges now have.
template <typename Law>
class EdgeRows {
public:
    EdgeRows(const KernelData& data, std::size_t material, std::size_t block, std::size_t lane)
        : units(data.materials[material].units),
          first(data.layout.first_row[block]),
          count(data.layout.first_row[block + 1] - first),
          length(load(data.layout.blocks[block].length, lane)),
          rows_(&data.layout.rows[first]),
          states_(const_cast<Lanes<float>*>(data.facet_states.data()) + data.first_state[block]),
          lane_(lane) {
        // The jump is scaled once, so that each facet's strain takes six multiplications.
        const Real6 jump = load6(data.edges[block].jump, lane);
        const Real normal_scale = units.per_strain / length, shear_scale = units.root_alpha * normal_scale;
        middle_ = {normal_scale * jump.linear.x, shear_scale * jump.linear.y, shear_scale * jump.linear.z};
        normal_bend_ = normal_scale * jump.angular;
        shear_bend_ = shear_scale * jump.angular;
    }

    [[nodiscard]] Real area(std::size_t row) const { return load(rows_[row].area, lane_); }
    /// The place of a facet's centroid, from the edge's midpoint.
    [[nodiscard]] Real3 offset(std::size_t row) const { return load3(rows_[row].offset.data(), lane_); }
    [[nodiscard]] State state(std::size_t row) const { return {states_ + row * Law::state_size, lane_}; }

    /// The strain at the midpoint, plus the cross product of the scaled relative rotation with the offset.
    [[nodiscard]] Real3 strain(std::size_t row) const {
        prefetch(rows_ + row, rows_ahead, lane_);
        const Real3 at = offset(row);
        return {middle_.x + normal_bend_.y * at.z - normal_bend_.z * at.y,
                middle_.y + shear_bend_.z * at.x - shear_bend_.x * at.z,
                middle_.z + shear_bend_.x * at.y - shear_bend_.y * at.x};
    }
    void prefetch_state(std::size_t row) const {
        if constexpr (Law::state_size > 0) {
            using RowState = std::array<Lanes<float>, Law::state_size>;
            prefetch(reinterpret_cast<const RowState*>(states_) + row, rows_ahead, lane_);
        }
    }

    const LawUnits units;
    const std::size_t first, count;  ///< of the block's rows in the layout
    const Real length;               ///< of the undeformed edges, in the layout's unit

private:
    const FacetRow* rows_;
    Lanes<float>* states_;
    std::size_t lane_;
    Real3 middle_, normal_bend_, shear_bend_;
};

/// The most facets that a law is given at a time.
constexpr std::size_t most_facets = 16;

/// The facets of an edge, as `respond` gets them. They are numbered from 0 to size() - 1. With
/// `sums_volumes`, their changes of volume are added to their tetrahedra's.
template <typename Law, bool sums_volumes>
class Facets {
public:
    Facets(KernelData& data, const Chunk& chunk, std::size_t material, std::size_t block, std::size_t lane)
        : data_(data),
          rows_(data, material, block, lane),
          pairs_(&data.layout.pairs[rows_.first / 2]),
          first_tet_(chunk.first_tet),
          lane_(lane),
          solid_(data, material, block, lane),
          volumetric_strain_(0),
          largest_damage_(0),
          first_change_{0, 0, 0},
          resultant_{{0, 0, 0}, {0, 0, 0}} {}

    [[nodiscard]] std::size_t size() const { return std::min(rows_.count - done_, most_facets); }
    /// The undeformed length of the edge, in metres.
    [[nodiscard]] Real length() const { return rows_.length * data_.layout.length_unit; }
    [[nodiscard]] Real3 strain(std::size_t k) const { return rows_.strain(done_ + k); }
    [[nodiscard]] State state(std::size_t k) const { return rows_.state(done_ + k); }

    /// A third of the relative change of volume of the facet's tetrahedron, less any added strain, in the
    /// law's unit of strain.
    [[nodiscard]] Real volumetric_strain(std::size_t k) {
        static_assert(Law::feels_volume);
        if (const std::size_t pair = (done_ + k) / 2; pair != strained_pair_) {
            prefetch(pairs_ + pair, rows_ahead / 2, 0);
            strained_pair_ = pair;
            volumetric_strain_ = rows_.units.per_strain *
                                 look_up(&data_.tet_strains->by_chunk[first_tet_], pairs_[pair].tet, lane_);
        }
        return volumetric_strain_;
    }

    /// Takes the law's answer for one facet. `strain` is the facet's own, and `damage` is what the law's
    /// function of that name would now give.
    void exert(std::size_t k, const Real3& strain, const Real3& stress, Real damage) {
        const std::size_t row = done_ + k;
        rows_.prefetch_state(row);
        const Real area = rows_.area(row), shear_area = rows_.units.root_alpha * area;
        const Real3 force{area * stress.x, shear_area * stress.y, shear_area * stress.z};
        resultant_ = {resultant_.linear + force, add_cross(resultant_.angular, rows_.offset(row), force)};
        if constexpr (sums_volumes) {
            const Real stretch = strain.x * (rows_.length * (1 / rows_.units.per_strain)),
                       opening = stretch * damage;
            const Real3 change{area * solid_.with(stretch - opening), area * opening, 0};
            if (row % 2 == 1) {  // the second of a tetrahedron's two facets on this edge
                prefetch(pairs_ + row / 2, rows_ahead / 2, 0);
                scatter_add(first_change_ + change, &data_.pending_push->changes[first_tet_],
                            &pairs_[row / 2].tet[lane_], 0);
            }
            first_change_ = change;
            largest_damage_ = max(largest_damage_, damage);
        }
    }

    /// Applies the law to all of the edge's facets. Returns their force and their moment about its midpoint,
    /// in its frame and in the kernel's units.
    [[nodiscard]] Real6 resultant(const Law& law) {
        for (; done_ < rows_.count; done_ += most_facets) {
            law.respond(*this);
        }
        return {rows_.units.stress * resultant_.linear, rows_.units.stress * resultant_.angular};
    }
    /// Whether, after that, a facet may have an open crack. Only summing the volumes can rule it out.
    [[nodiscard]] bool may_be_open() const { return !sums_volumes || any(largest_damage_ > 0); }

private:
    KernelData& data_;
    EdgeRows<Law> rows_;
    const RowPair* pairs_;
    std::size_t first_tet_, lane_;
    std::size_t done_ = 0;  ///< the rows that the law has already answered for
    std::size_t strained_pair_ = SIZE_MAX;
    SolidStretch solid_;
    Real volumetric_strain_;  ///< of the tetrahedra of `strained_pair_`
    Real largest_damage_;
    Real3 first_change_;
    Real6 resultant_;
};
