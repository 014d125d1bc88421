#include "flow/network.h"

namespace mldpm {

void ground_floating_parts(Network& network) {
    std::vector<bool> reached(network.size());
    std::vector<std::size_t> part;
    for (std::size_t seed = 0; seed < network.size(); ++seed) {
        if (reached[seed]) {
            continue;
        }
        reached[seed] = true;
        part.assign(1, seed);
        bool grounded = false;
        for (std::size_t k = 0; k < part.size(); ++k) {
            grounded = grounded || network.ground[part[k]] > 0;
            network.for_each_link(part[k], [&](Index other, double conductance) {
                if (conductance > 0 && !reached[other]) {
                    reached[other] = true;
                    part.push_back(other);
                }
            });
        }
        if (!grounded) {
            // No fluid flows through this conductance, so its value only has to match the scale of the node's
            // links.
            network.ground[seed] = part.size() > 1 ? network.diagonal(seed) : 1;
        }
    }
}

}  // namespace mldpm
