#include "case/joint_rules.h"

#include "case/table_lists.h"
#include "core/error.h"

namespace mldpm {
namespace {

void settle(const Settings& settings, const std::string& section, const Grains& grains, Joint& joint) {
    const auto refuse_if = [&](bool is_broken, const char* leaf, std::string_view cause,
                               std::string_view cure) {
        if (is_broken) {
            const auto given = settings.find(section + "." + leaf);
            throw InputError("{}{}.{} {}.\n  {}", given == settings.end() ? "" : given->second.origin + ": ",
                             section, leaf, cause, cure);
        }
    };
    constexpr double usual_friction_angle = 30;
    refuse_if(joint.roughness && !joint.wall_strength, "roughness", "needs wall_strength", "Give both.");
    refuse_if(joint.wall_strength && !joint.roughness, "wall_strength", "needs roughness", "Give both.");
    if (joint.roughness) {
        constexpr std::string_view replaced = "cannot be given together with roughness, which replaces it";
        refuse_if(joint.friction_angle.has_value(), "friction_angle", replaced,
                  "Leave one out. Barton's friction adds to residual_friction_angle.");
        refuse_if(joint.dilation_angle.has_value(), "dilation_angle", replaced, "Leave one out.");
    } else {
        joint.friction_angle = joint.friction_angle.value_or(usual_friction_angle);
        joint.dilation_angle = joint.dilation_angle.value_or(0);
        refuse_if(joint.residual_friction_angle > joint.friction_angle, "residual_friction_angle",
                  "exceeds friction_angle", "Set both, with the residual one no higher.");
        refuse_if(joint.dilation_angle > joint.friction_angle, "dilation_angle",
                  "exceeds friction_angle, so slip would give off energy",
                  "Lower it. The angle of friction includes that of dilation.");
    }
    joint.residual_friction_angle =
        joint.residual_friction_angle.value_or(joint.friction_angle.value_or(usual_friction_angle));
    refuse_if(
        joint.spacing.value_or(HUGE_VAL) < grains.longest_edge(), "spacing",
        fmt::format("is less than the {:.3g} mm that the longest edges span", 1e3 * grains.longest_edge()),
        "Space the joints further apart, or use smaller grains.");
    refuse_if(joint.radius.value_or(HUGE_VAL) < grains.max_diameter, "radius",
              "is less than grains.max_diameter", "Widen the disc, or use smaller grains.");
}

}  // namespace

void settle_joints(const Settings& settings, Case& resolved) {
    for (std::size_t k = 0; k < resolved.joints.size(); ++k) {
        settle(settings, joint_list.section(k + 1), resolved.grains, resolved.joints[k]);
    }
    const Test& test = resolved.test;
    if (!resolved.boreholes.empty() &&
        (test.drainage != Drainage::drained || !test.inlet_pressure.has_value())) {
        throw InputError(
            "a borehole has no water to carry in this test.\n  Choose a test.kind that takes "
            "test.inlet_pressure, "
            "with test.drainage = \"drained\", or remove the holes with borehole=[].");
    }
}

}  // namespace mldpm
