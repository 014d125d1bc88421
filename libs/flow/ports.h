// The bodies of fluid outside the rock: the inlet and the outlet. Each is at one pressure. A held port, such
// as a specimen's end, has the pressure that it is given. A closed one, such as a bore, has a volume, and a
// pressure that follows from what it holds. See "Flow" in docs/model.md.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "flow/network.h"

namespace mldpm {

/// What lies beyond an outer face of the mesh.
enum class Side : std::uint8_t { inlet, outlet, sealed };

/// One value for the inlet and one for the outlet.
template <typename T>
struct ByPort : std::array<T, 2> {
    [[nodiscard]] T& operator[](Side side) { return this->data()[static_cast<std::size_t>(side)]; }
    [[nodiscard]] const T& operator[](Side side) const {
        return this->data()[static_cast<std::size_t>(side)];
    }
};

/// What the rig does to the ports.
struct PortValues {
    ByPort<double> pressure{};   ///< of a held port, in Pa
    ByPort<double> pump_rate{};  ///< into a closed port, in m3/s
};

constexpr std::uint8_t no_face = 4;

/// The element between a tetrahedron and the port beyond one of its faces, or with `no_face` a borehole.
struct Mouth {
    Index tet = 0;
    std::uint8_t face = 0;
    double area = 0, length = 0;
    double cracks = 0;  ///< kappa_c, the permeability that the cracks add
    double conductance = 0;
    double joints = 0;  ///< what the joints add to the permeability times the area over the length, in m3
    /// For a borehole: the plane that it opens into, and `joints` over that plane's a^3 / 12.
    std::size_t plane = 0;
    double joint_index = 0;
};

struct Port {
    Side side = Side::inlet;
    std::vector<Mouth> mouths{};  ///< those of this rank's own tetrahedra
    double volume = 0;            ///< in m3; 0 for a held port
    /// A closed port is one more node of the network, after the tetrahedra. The last rank owns it.
    std::optional<std::size_t> place{};
};
using Ports = ByPort<Port>;

/// Calls use(mouth, side) for each mouth of the ports that are held.
template <typename Use>
void for_each_held_mouth(const Ports& ports, const Use& use) {
    for (const Port& port : ports) {
        for (std::size_t k = 0; !port.place && k < port.mouths.size(); ++k) {
            use(port.mouths[k], port.side);
        }
    }
}

/// Gives each port that has a volume its place in the network of the mesh's tetrahedra, and links it to its
/// mouths. Collective.
void add_closed_ports(Network& network, Ports& ports, const Mesh& mesh);

/// Copies the conductance of each link to a closed port from its tetrahedron's end to the port's. Collective.
void mirror_port_links(Network& network, const Ports& ports);

/// A closed port's entry of a field, as its owner has it. Collective.
[[nodiscard]] double at_port(const Field& field, std::size_t place);

}  // namespace mldpm
