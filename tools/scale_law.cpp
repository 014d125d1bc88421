#include "scale_law.h"

#include "core/error.h"
#include "core/progress.h"
#include "export/law_files.h"
#include "shell/quantity_option.h"

namespace mldpm {

double positive_option(const std::string& option, const std::string& text, Dimension dimension,
                       std::string_view example) {
    const double value = option_quantity(option, text, dimension);
    if (value <= 0) {
        throw InputError("{} is {}, but must be above 0.\n  Give it as, say, {}.", option, text, example);
    }
    return value;
}

LawOptions::LawOptions(Tool& tool) {
    tool.text_output("--law", csv_path_, "Write the fracture's law and its points as CSV");
    tool.text_output("--rocktab", rocktab_path_,
                     "Write the law as a ROCKTAB include for OPM Flow or Eclipse");
    tool.text_output("--geos", geos_path_, "Write the law as XML for GEOS");
    tool.option("--slip", "LENGTH", slip_,
                "The slip past the peak for the answer and the tables (default: the largest fitted)");
    tool.option("--normal-stress", "STRESS", normal_stress_,
                "For --rocktab, the total stress on the fractures");
    tool.option("--fracture-spacing", "LENGTH", spacing_,
                "For --rocktab, the distance between the fractures");
    tool.option("--deck-units", "NAME", units_, "For --rocktab: METRIC (default), FIELD or LAB");
}

void LawOptions::check() const {
    if (!rocktab_path_.empty() && (normal_stress_.empty() || spacing_.empty())) {
        throw InputError(
            "--rocktab must turn the effective stress into a pore pressure, and the fracture into a cell.\n"
            "  Add both, as in --normal-stress 40MPa --fracture-spacing 1m.");
    }
    static_cast<void>(deck_units(units_));
}

std::optional<double> LawOptions::slip() const {
    return slip_.empty() ? std::nullopt
                         : std::optional(positive_option("--slip", slip_, Dimension::length, "15um"));
}

void LawOptions::write(const ScaleResult& scale, const Case& rock, const std::vector<std::string>& inputs,
                       Results& results) const {
    if (csv_path_.empty() && rocktab_path_.empty() && geos_path_.empty()) {
        return;
    }
    if (!scale.law) {
        throw InputError(
            "there is no fracture's law to write: it takes direct-shear runs that were sampled past their "
            "peaks, on first "
            "loading at two effective confinements or more.\n  Add a run at another confinement, or a stage "
            "that raises it.");
    }
    const LawFiles files(*scale.law, inputs);
    results.add_text(csv_path_, files.csv());
    results.add_text(geos_path_, files.geos(scale.slip));
    if (!rocktab_path_.empty()) {
        const ReservoirCell cell{
            rock.solid, rock.pores, scale.slip,
            positive_option("--fracture-spacing", spacing_, Dimension::length, "1m"),
            positive_option("--normal-stress", normal_stress_, Dimension::stress, "40MPa")};
        if (cell.porosity(*scale.law, 0) >= 1) {
            throw InputError(
                "--fracture-spacing is {}, which leaves no rock between the fractures.\n  Check its unit.",
                spacing_);
        }
        if (cell.normal_stress < scale.law->stress_range()[0]) {
            warn(
                fmt::format("--normal-stress is {}, less than any stress that was fitted, so the whole table "
                            "is extrapolated.\n  Check its unit.",
                            normal_stress_));
        }
        results.add_text(rocktab_path_, files.rocktab(cell, deck_units(units_)));
    }
}

}  // namespace mldpm
