#include "export/law_files.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "core/error.h"
#include "core/text.h"
#include "core/units.h"
#include "export/csv.h"
#include "stages/scale_file.h"

namespace mldpm {
namespace {

/// A file's name with only those characters that mean nothing in a comment of any of the formats. XML forbids
/// two hyphens in a row, and a spreadsheet splits a line at its commas.
std::string harmless(std::string name) {
    constexpr std::size_t longest = 60;
    name.erase(0, name.size() - std::min(name.size(), longest));
    std::ranges::replace_if(
        name,
        [](unsigned char letter) {
            return letter > 127 ||
                   (std::isalnum(letter) == 0 &&
                    std::string_view("./-").find(static_cast<char>(letter)) == std::string_view::npos);
        },
        '_');
    return replace_all(name, "--", "__");
}

std::string slip_text(const FractureLaw& law, double slip) {
    const auto [least, most] = law.slip_range();
    return fmt::format("{:.6g} um{}", 1e6 * slip,
                       slip < 0.99 * least || slip > 1.01 * most ? " (outside the fitted range)" : "");
}

}  // namespace

DeckUnits deck_units(std::string_view name) {
    for (const DeckUnits units : {DeckUnits{"METRIC", "bar"}, {"FIELD", "psi"}, {"LAB", "atm"}}) {
        if (lower_case(name) == lower_case(units.name)) {
            return units;
        }
    }
    throw InputError("a deck has no units \"{}\".\n  Give METRIC, FIELD or LAB.", excerpt(name));
}

LawFiles::LawFiles(const FractureLaw& law, const std::vector<std::string>& inputs) : law_(law) {
    const ApertureForm& form = law.form();
    paragraphs_ = {fmt::format("The law of a sheared fracture. mldpm-scale {} fitted it to {} simulated "
                               "run{} of {} specimen{}: {}{}.",
                               software_version(), inputs.size(), inputs.size() == 1 ? "" : "s",
                               law.specimens(), law.specimens() == 1 ? "" : "s", harmless(inputs.front()),
                               inputs.size() == 1 ? "" : " to " + harmless(inputs.back())),
                   fmt::format("Hydraulic aperture = ({:.6g} um + {:.6g} x slip) / (1 + effective stress / "
                               "{:.6g} MPa) on first loading.",
                               1e6 * form.initial_aperture, form.aperture_per_slip, 1e-6 / form.per_stress),
                   fmt::format("Its range is a slip of {:.4g} to {:.4g} um past the peak and an effective "
                               "normal stress of {:.4g} to {:.4g} MPa.",
                               1e6 * law.slip_range()[0], 1e6 * law.slip_range()[1],
                               law.stress_range()[0] / 1e6, law.stress_range()[1] / 1e6)};
    if (!law.form_fits()) {
        paragraphs_.emplace_back(
            "That formula fits the points badly. The tabulated values follow the points instead.");
    }
}

std::string LawFiles::comment(std::string_view mark, const std::vector<std::string>& own) const {
    // Eclipse reads no further than column 132.
    constexpr std::size_t width = 100;
    std::string text;
    for (const std::vector<std::string>* paragraphs : {&paragraphs_, &own}) {
        for (const std::string& paragraph : *paragraphs) {
            std::istringstream words(paragraph);
            std::string line(mark);
            for (std::string word; words >> word; line += " " + word) {
                if (line.size() + word.size() >= width) {
                    text += std::exchange(line, mark) + "\n";
                }
            }
            text += line + "\n";
        }
    }
    return text;
}

std::vector<double> LawFiles::table_stresses(double highest) const {
    // Between two rows the transmissivity changes by a twentieth at most, and a line misses it by under 0.1
    // %.
    const double growth = 1.016, closure_stress = 1 / law_.form().per_stress;
    std::vector<double> stresses = law_.stresses();
    for (double stress = 0; stress < highest;
         stress += std::min((growth - 1) * (stress + closure_stress), highest / 20)) {
        stresses.push_back(stress);
    }
    std::erase_if(stresses, [&](double stress) { return stress > (1 - 1e-6) * highest; });
    stresses.push_back(highest);
    std::ranges::sort(stresses);
    stresses.erase(std::unique(stresses.begin(), stresses.end(),
                               [&](double a, double b) { return b - a < 1e-6 * highest; }),
                   stresses.end());
    return stresses;
}

std::string LawFiles::csv() const {
    return comment("#", {"Units are SI and end each heading. The law's limits are those of its 95 % "
                         "confidence interval."}) +
           csv_text(law_points_table(law_));
}

std::string LawFiles::rocktab(const ReservoirCell& cell, DeckUnits units) const {
    const double pressure_unit = parse_quantity(fmt::format("1 {}", units.pressure), Dimension::stress);
    const double reference = cell.reference_stress(law_), permeability = cell.permeability(law_, reference),
                 porosity = cell.porosity(law_, reference);
    const std::vector<double> stresses = table_stresses(cell.normal_stress);
    std::string text =
        comment("--", {fmt::format("The fractures have slipped by {} and are {:.6g} m apart. The total "
                                   "stress on them is {:.6g} MPa.",
                                   slip_text(law_, cell.slip), cell.spacing, cell.normal_stress / 1e6),
                       fmt::format("Give their cells a permeability of {:.6g} mD along them and a porosity "
                                   "of {:.6g}. The multipliers are 1 at {:.6g} {}.",
                                   permeability / parse_quantity("1 mD", Dimension::permeability), porosity,
                                   (cell.normal_stress - reference) / pressure_unit, units.pressure),
                       fmt::format("The deck must be in {} units. Include this file in PROPS. RUNSPEC needs "
                                   "ROCKCOMP with one table, and Eclipse's TABDIMS "
                                   "must allow {} pressure nodes.",
                                   units.name, stresses.size()),
                       fmt::format("The columns are the pore pressure in {} and the multipliers of the pore "
                                   "volume and of the transmissibility. The first includes the matrix's "
                                   "compressibility, so it replaces ROCK.",
                                   units.pressure)});
    text += "ROCKTAB\n";
    for (auto stress = stresses.rbegin(); stress != stresses.rend(); ++stress) {
        const bool is_fitted =
            *stress >= (1 - 1e-6) * law_.stress_range()[0] && *stress <= (1 + 1e-6) * law_.stress_range()[1];
        text += fmt::format(
            "  {:<14.9g} {:<14.9g} {:.9g}{}\n", (cell.normal_stress - *stress) / pressure_unit,
            cell.porosity(law_, *stress) / porosity, cell.permeability(law_, *stress) / permeability,
            is_fitted ? "" : "  -- extrapolated");
    }
    return text + "/\n";
}

std::string LawFiles::geos(double slip) const {
    const ApertureForm& form = law_.form();
    const std::vector<double> stresses = table_stresses(law_.stress_range()[1]);
    std::vector<double> apertures(stresses.size());
    std::ranges::transform(stresses, apertures.begin(),
                           [&](double stress) { return law_.aperture(slip, stress).value; });
    // GEOS's reference stress closes the fracture to a tenth, and ours to a half.
    return fmt::format(
        R"(<?xml version="1.0" ?>
<!--
{}-->
<Problem>
  <Constitutive>
    <WillisRichardsPermeability name="mldpmFracture"
      maxFracAperture="{:.9g}" dilationCoefficient="{:.9g}" refClosureStress="{:.9g}"/>
  </Constitutive>
  <Functions>
    <TableFunction name="mldpmApertureAgainstStress"
      coordinates="{{ {:.9g} }}"
      values="{{ {:.9g} }}"/>
  </Functions>
</Problem>
)",
        comment(" ",
                {"Units are SI. WillisRichardsPermeability is the formula above. It gives the fracture's own "
                 "permeability: the "
                 "aperture squared over 12. GEOS counts the slip from where the fracture starts to slide.",
                 fmt::format("The TableFunction is the aperture in m against the effective stress in Pa, at "
                             "a slip of {}.",
                             slip_text(law_, slip))}),
        form.initial_aperture, form.aperture_per_slip, 9 / form.per_stress, fmt::join(stresses, ", "),
        fmt::join(apertures, ", "));
}

}  // namespace mldpm
