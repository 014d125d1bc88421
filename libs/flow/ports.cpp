#include "flow/ports.h"

#include <algorithm>

#include "core/global.h"

namespace mldpm {

void add_closed_ports(Network& network, Ports& ports, const Mesh& mesh) {
    const auto closed = static_cast<std::size_t>(
        std::ranges::count_if(ports, [](const Port& port) { return port.volume > 0; }));
    if (closed == 0) {
        return;
    }
    // The ports' owner gets the other ranks' tetrahedra at their mouths as ghosts, after the ports. The other
    // ranks get the ports as ghosts.
    const bool owns_ports = ranks().rank + 1 == ranks().count;
    const IndexMap& tets = mesh.tet_map;
    std::vector<Index> ghosts = tets.ghosts();
    auto place = static_cast<Index>(mesh.tets.size()), next_ghost = static_cast<Index>(place + closed);
    auto global_number = static_cast<Index>(count_tets(mesh));
    for (Port& port : ports) {
        if (port.volume == 0) {
            continue;
        }
        std::vector<Index> wall;
        for (const Mouth& mouth : port.mouths) {
            network.neighbours[mouth.tet][mouth.face] = place;
            wall.push_back(tets.global(mouth.tet));
        }
        wall = joined_over_ranks(std::move(wall));
        if (owns_ports) {
            const std::size_t first_group = network.neighbours.size();
            network.neighbours.resize(first_group + (wall.size() + 3) / 4, {place, place, place, place});
            for (std::size_t k = 0; k < wall.size(); ++k) {
                if (!tets.owns(wall[k])) {
                    ghosts.push_back(wall[k]);
                }
                network.neighbours[first_group + k / 4][k % 4] =
                    tets.owns(wall[k]) ? tets.local(wall[k]) : next_ghost++;
            }
        } else {
            ghosts.push_back(global_number++);
        }
        network.start.push_back(static_cast<Index>(network.neighbours.size()));
        port.place = place++;
    }
    const IndexRange own = mesh.own_tets();
    network.map = IndexMap(own.size() + (owns_ports ? closed : 0), std::move(ghosts), own.begin);
    network.conductances.resize(network.neighbours.size());
    network.ground.resize(network.map.size());
    network.start.resize(network.size() + 1, static_cast<Index>(network.neighbours.size()));
}

void mirror_port_links(Network& network, const Ports& ports) {
    for (const Port& port : ports) {
        if (!port.place) {
            continue;
        }
        std::vector<double> links;
        links.reserve(port.mouths.size());
        for (const Mouth& mouth : port.mouths) {
            links.push_back(network.conductances[mouth.tet][mouth.face]);
        }
        links = joined_over_ranks(std::move(links));
        for (std::size_t k = 0; k < links.size() && network.own().contains(*port.place); ++k) {
            network.conductances[network.start[*port.place] + k / 4][k % 4] = links[k];
        }
    }
}

double at_port(const Field& field, std::size_t place) {
    return of_each_rank(field[place]).back();
}

}  // namespace mldpm
