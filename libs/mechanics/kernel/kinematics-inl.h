// From the motion of an edge's two nodes to the jump at its midpoint, and from the resultant of its facets
// back to the forces on those nodes. See "The facet law" in docs/model.md.

/// The vector from an edge's first node to its second, and the orthonormal frame with n along it.
struct Frame {
    Real3 edge, n, m, l;

    [[nodiscard]] Real3 to_local(const Real3& v) const { return {dot(v, n), dot(v, m), dot(v, l)}; }
    [[nodiscard]] Real3 to_global(const Real3& v) const { return v.x * n + v.y * m + v.z * l; }
};

inline Frame stored_frame(const EdgeState& state, std::size_t lane) {
    const Real3 edge = load3(state.edge.data(), lane);
    const Real3 n = (1 / sqrt(dot(edge, edge))) * edge;
    const Real3 m = load3(state.m.data(), lane);
    return {edge, n, m, cross(n, m)};
}

/// 1 for a joint's edge that runs along the plane's normal, and -1 for one that runs against it.
inline Real sense_on(const EdgeFrame& plane, const EdgeState& state, std::size_t lane) {
    return choose(dot(load3(state.edge.data(), lane), Real3{plane.n.x, plane.n.y, plane.n.z}) > 0, 1, -1);
}

inline Real3 turned(const Real3& turn, Real scale, const Real3& v) {
    const Real3 first = cross(turn, v);
    return v + scale * add_cross(first, 0.5 * turn, first);
}

/// The frame of a joint's edge: the plane's own, with n towards the second node. It turns with the edge's two
/// cells, by Cayley's formula, and so does the edge. Their slip moves neither.
inline Frame plane_frame(const EdgeFrame& plane, const EdgeState& state, std::size_t lane) {
    const Real3 turn = load3(state.edge_rounding.data(), lane);
    const Real scale = 4 / (4 + dot(turn, turn)), sense = sense_on(plane, state, lane);
    const Real3 n = sense * turned(turn, scale, {plane.n.x, plane.n.y, plane.n.z}),
                m = sense * turned(turn, scale, {plane.m.x, plane.m.y, plane.m.z});
    return {turned(turn, scale, load3(state.edge.data(), lane)), n, m, cross(n, m)};
}

/// The motion of an edge's nodes in one step. `shift` and `bend` are the translation and the rotation of the
/// second node less those of the first. `spin` is the mean of the two rotations.
struct RelativeMotion {
    Real3 shift, bend, spin;
};

inline RelativeMotion gather_motion(const NodeRecord* increment, const EdgeBlock& block, std::size_t lane) {
    const Index* first = block.first.data() + lane;
    const Index* second = block.second.data() + lane;
    const Real3 first_rotation = gather(increment, first, NodeRecord::angular_offset);
    const Real3 second_rotation = gather(increment, second, NodeRecord::angular_offset);
    return {gather(increment, second, NodeRecord::linear_offset) -
                gather(increment, first, NodeRecord::linear_offset),
            second_rotation - first_rotation, 0.5 * (first_rotation + second_rotation)};
}

/// Returns the step's jump in displacement and rotation at the edge's midpoint, in a frame that stays as it
/// is.
inline Real6 small_strain_jump(const RelativeMotion& motion, const Frame& frame) {
    return {frame.to_local(add_cross(motion.shift, frame.edge, motion.spin)), frame.to_local(motion.bend)};
}

/// Moves the edge and its frame with the nodes, stores them in `state` and `frame`, and returns the step's
/// jump in displacement and rotation at the edge's midpoint, in the new frame.
inline Real6 corotational_jump(const RelativeMotion& motion, EdgeState& state, std::size_t lane,
                               Frame& frame) {
    const Real3 old_edge = load3(state.edge.data(), lane);
    const Real3 middle = old_edge + 0.5 * motion.shift;
    // Compensated (Kahan) summation keeps the stored edge vector from drifting away from its nodes, which
    // would make a rigid rotation strain the facets.
    const Real3 compensated_shift = motion.shift + load3(state.edge_rounding.data(), lane);
    store3(old_edge + compensated_shift, state.edge.data(), lane);
    frame.edge = load3(state.edge.data(), lane);
    store3(compensated_shift - (frame.edge - old_edge), state.edge_rounding.data(), lane);
    const Real length = sqrt(dot(frame.edge, frame.edge));
    frame.n = (1 / length) * frame.edge;

    const Real3 old_m = load3(state.m.data(), lane);
    const Real3 twisted = old_m + dot(motion.spin, frame.n) * cross(frame.n, old_m);
    const Real3 orthogonal = twisted - dot(twisted, frame.n) * frame.n;
    // The vector is so close to unit length that one Newton step for 1 / sqrt normalises it.
    frame.m = (1.5 - 0.5 * dot(orthogonal, orthogonal)) * orthogonal;
    frame.l = cross(frame.n, frame.m);
    store3(frame.m, state.m.data(), lane);

    // The change of length, without subtracting two nearly equal lengths.
    const Real stretch = 2 * dot(motion.shift, middle) / (length + sqrt(dot(old_edge, old_edge)));
    const Real3 slide = add_cross(motion.shift, middle, motion.spin);
    return {{stretch, dot(slide, frame.m), dot(slide, frame.l)}, frame.to_local(motion.bend)};
}

/// The parts of a jump on which a pore pressure does work, in the order of `EdgeState::pore`.
inline Real3 normal_part(const Real6& jump) {
    return {jump.linear.x, jump.angular.y, jump.angular.z};
}

/// Adds the resultant of the total stress, `solid` less `pore`, to the `forces` on the edge's two nodes.
inline void scatter_forces(const Real6& solid, const Real3& pore, const Frame& frame, const EdgeBlock& block,
                           std::size_t lane, NodeRecord* forces) {
    const Real3 force = frame.to_global({solid.linear.x - pore.x, solid.linear.y, solid.linear.z});
    const Real3 moment =
        frame.to_global({solid.angular.x, solid.angular.y - pore.y, solid.angular.z - pore.z});
    const Real3 lever = cross(0.5 * frame.edge, force);
    scatter_add_both(force, lever + moment, forces, block.first.data() + lane);
    scatter_add_both(-1 * force, lever - moment, forces, block.second_slot.data() + lane);
}
