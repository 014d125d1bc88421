#include "analysis/tables.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

namespace mldpm {
namespace {

constexpr double millimetre = 1e-3;
constexpr double micrometre = 1e-6;
constexpr double megapascal = 1e6;
constexpr double gigapascal = 1e9;
constexpr double millidarcy = 9.869233e-16;

using Row = std::vector<std::string>;

/// Four digits are more than two seeds agree on.
std::string figure(const std::optional<double>& value, double unit = 1) {
    return value ? fmt::format("{:.4g}", *value / unit) : "-";
}

std::string right_aligned(const std::vector<Row>& rows) {
    std::vector<std::size_t> widths(rows.front().size());
    for (const Row& row : rows) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], row[column].size());
        }
    }
    std::string text;
    for (const Row& row : rows) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            text += fmt::format("{:>{}}", row[column], widths[column] + (column > 0 ? 2 : 0));
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

/// Empty if the value does not apply.
std::string line(std::string_view name, const std::optional<double>& value, double unit,
                 std::string_view symbol) {
    if (!value) {
        return {};
    }
    return fmt::format("{:<23}{}{}{}\n", name, figure(value, unit), symbol.empty() ? "" : " ", symbol);
}

/// Appends a column below its heading and its unit, unless no record has a value for it.
template <typename Record, typename Member>
void add_if_any(std::vector<Row>& rows, const std::vector<Record>& records, Member member, const Row& heading,
                double unit) {
    const auto value = [&](const Record& record) { return std::optional<double>(record.*member); };
    if (std::ranges::any_of(records, [&](const Record& record) { return value(record).has_value(); })) {
        for (std::size_t row = 0; row < rows.size(); ++row) {
            rows[row].push_back(row < 2 ? heading[row] : figure(value(records[row - 2]), unit));
        }
    }
}

template <typename Record>
void add_crack(std::vector<Row>& rows, const std::vector<Record>& records) {
    add_if_any(rows, records, &Record::transmissivity, {"transmissivity", "m3"}, 1);
    add_if_any(rows, records, &Record::hydraulic_aperture, {"hydraulic aperture", "um"}, micrometre);
}

/// A table of its own, since the others leave no room. Each row starts with the value of `member`.
template <typename Record, typename Member>
std::string joint_text(const std::vector<Record>& records, Member member, const Row& heading, double unit) {
    constexpr double millilitre_per_minute = 1e-6 / 60;
    if (!records.front().joint_slip) {
        return {};
    }
    std::vector<Row> rows(records.size() + 2);
    add_if_any(rows, records, member, heading, unit);
    add_if_any(rows, records, &Record::joint_slip, {"joint's slip", "um"}, micrometre);
    add_if_any(rows, records, &Record::joint_dilation, {"dilation", "um"}, micrometre);
    add_if_any(rows, records, &Record::joint_shear_stress, {"shear stress", "MPa"}, megapascal);
    add_if_any(rows, records, &Record::joint_normal_stress, {"normal stress", "MPa"}, megapascal);
    add_if_any(rows, records, &Record::joint_hydraulic_aperture, {"hydraulic aperture", "um"}, micrometre);
    add_if_any(rows, records, &Record::outflow, {"outflow", "mL/min"}, millilitre_per_minute);
    return '\n' + right_aligned(rows);
}

std::string samples_text(const std::vector<Sample>& samples) {
    std::vector<Row> rows = {{"displacement", "force", "stress", "aperture", "permeability"},
                             {"um", "N", "MPa", "um", "mD"}};
    for (const Sample& sample : samples) {
        rows.push_back({figure(sample.displacement, micrometre), figure(sample.force),
                        figure(sample.stress, megapascal), figure(sample.aperture, micrometre),
                        figure(sample.permeability, millidarcy)});
    }
    add_if_any(rows, samples, &Sample::band_width, {"band width", "um"}, micrometre);
    add_crack(rows, samples);
    return right_aligned(rows) +
           joint_text(samples, &Sample::displacement, {"displacement", "um"}, micrometre);
}

std::string stages_text(const std::vector<StageEnd>& stages) {
    std::vector<Row> rows = {
        {"stage", "time", "displacement", "stress", "confinement", "aperture", "permeability"},
        {"", "s", "um", "MPa", "MPa", "um", "mD"}};
    for (const StageEnd& end : stages) {
        rows.push_back({std::to_string(end.stage), figure(end.time), figure(end.displacement, micrometre),
                        figure(end.stress, megapascal), figure(end.effective_confinement, megapascal),
                        figure(end.aperture, micrometre), figure(end.permeability, millidarcy)});
    }
    add_crack(rows, stages);
    if (std::ranges::any_of(stages, [](const StageEnd& end) { return end.decay_rate.has_value(); })) {
        add_if_any(rows, stages, &StageEnd::apparent_permeability, {"from the pulse", "mD"}, millidarcy);
    }
    return right_aligned(rows) + joint_text(stages, &StageEnd::stage, {"stage", ""}, 1);
}

std::string doubts_text(const PostSummary& post) {
    std::string text;
    const auto add = [&](const auto& sample, std::string_view place) {
        for (const std::string& doubt : sample.doubts) {
            text += fmt::format("doubt at {}: {}\n", place, doubt);
        }
    };
    for (const Sample& sample : post.samples) {
        add(sample, figure(sample.displacement, micrometre) + " um");
    }
    for (std::size_t k = 0; k + 1 < post.stages.size(); ++k) {
        const std::size_t first = k;
        while (k + 2 < post.stages.size() && post.stages[k + 1].doubts == post.stages[first].doubts) {
            ++k;
        }
        add(post.stages[k], first == k ? fmt::format("the end of stage {}", post.stages[k].stage)
                                       : fmt::format("the ends of stages {} to {}", post.stages[first].stage,
                                                     post.stages[k].stage));
    }
    if (post.samples.empty() || post.samples.back().row != post.last.row) {
        add(post.last, "the end");
    }
    return text.empty() ? text : '\n' + text;
}

/// Appends the columns that both kinds of fit have.
void add_prediction(std::vector<Row>& rows, const std::vector<SizeFit>& fits) {
    const auto add = [&](std::size_t row, const Row& cells) {
        rows[row].insert(rows[row].end(), cells.begin(), cells.end());
    };
    add(0, {"predicted", "95% low", "95% high", "size exponent", "+-"});
    add(1, {"mD", "mD", "mD", "", ""});
    for (std::size_t k = 0; k < fits.size(); ++k) {
        add(k + 2, {figure(fits[k].predicted, millidarcy), figure(fits[k].predicted_low, millidarcy),
                    figure(fits[k].predicted_high, millidarcy), figure(fits[k].size_exponent),
                    figure(fits[k].size_exponent_error)});
    }
    add_crack(rows, fits);
    add_if_any(rows, fits, &SizeFit::stage, {"stage", ""}, 1);
    add_if_any(rows, fits, &SizeFit::peak_confinement, {"cracked at", "MPa"}, megapascal);
}

std::string fits_text(const std::vector<SizeFit>& fits) {
    std::vector<Row> rows = {{"confinement", "displacement", "runs", "B", "error", "R2"},
                             {"MPa", "um", "", "mD mm", "mD mm", ""}};
    for (const SizeFit& fit : fits) {
        rows.push_back({figure(fit.effective_confinement, megapascal), figure(fit.displacement, micrometre),
                        std::to_string(fit.runs), figure(fit.slope, millidarcy * millimetre),
                        figure(fit.slope_error, millidarcy * millimetre), figure(fit.r_squared)});
    }
    add_prediction(rows, fits);
    return right_aligned(rows);
}

std::string fits_past_peak_text(const std::vector<SizeFit>& fits) {
    std::vector<Row> rows = {{"confinement", "slip", "runs"}, {"MPa", "um", ""}};
    for (const SizeFit& fit : fits) {
        rows.push_back({figure(fit.effective_confinement, megapascal), figure(fit.slip, micrometre),
                        std::to_string(fit.runs)});
    }
    add_prediction(rows, fits);
    return right_aligned(rows);
}

std::string law_text(const ScaleResult& scale, const FractureLaw& law) {
    const ApertureForm& form = law.form();
    std::vector<Row> rows = {{"effective stress", "hydraulic aperture", "conductivity", "95% low", "95% high",
                              "core's permeability"},
                             {"MPa", "um", "mD m", "mD m", "mD m", "mD"}};
    const auto conductivity = [](const std::optional<double>& aperture) {
        return aperture ? fmt::format("{:.3g}", transmissivity_of(*aperture) / millidarcy) : "-";
    };
    for (const double stress : law.stresses()) {
        const Uncertain aperture = law.aperture(scale.slip, stress);
        rows.push_back({figure(stress, megapascal), fmt::format("{:.3g}", aperture.value / micrometre),
                        conductivity(aperture.value), conductivity(aperture.low), conductivity(aperture.high),
                        fmt::format("{:.3g}", scale.core_permeability(aperture.value) / millidarcy)});
    }
    const std::optional<double> hysteresis = law.hysteresis();
    return fmt::format(
        "The fracture {:.3g} um past its peak, from {} specimen{}; the core has R = {} mm\n{}\n"
        "hydraulic aperture = ({:.3g} um + {:.3g} x slip) / (1 + effective stress / {:.3g} MPa)\n"
        "fitted on slips of {:.3g} to {:.3g} um, with a misfit of {:.0f} %\n{}",
        scale.slip / micrometre, law.specimens(), law.specimens() == 1 ? ", which gives no interval" : "s",
        figure(scale.predict_radius, millimetre), right_aligned(rows), form.initial_aperture / micrometre,
        form.aperture_per_slip, 1 / form.per_stress / megapascal, law.slip_range()[0] / micrometre,
        law.slip_range()[1] / micrometre, 100 * law.misfit(),
        hysteresis ? fmt::format("after unloading the aperture is {:.0f} % of that\n", 100 * *hysteresis)
                   : "");
}

}  // namespace

std::string table_text(const PostSummary& post) {
    std::string text = line("diameter", post.diameter, millimetre, "mm");
    text += line("height", post.height, millimetre, "mm");
    text += line("effective confinement", post.effective_confinement, megapascal, "MPa");
    text += line("intact permeability", post.intact_permeability, 1, "m2");
    text += line("decay rate", post.decay_rate, 1, "1/s");
    text += line("apparent permeability", post.apparent_permeability, 1, "m2 (of the last pulse)");
    text += line("Young's modulus", post.youngs_modulus, gigapascal, "GPa");
    text += line("Poisson's ratio", post.poissons_ratio, 1, "");
    text += line("oedometric modulus", post.oedometric_modulus, gigapascal, "GPa");
    text += line("breakdown pressure", post.breakdown_pressure, megapascal, "MPa");
    text += line("flow rate", post.flow_rate, 1e-9 / 60,
                 post.penetration < 1 ? "uL/min (fast: a slower pump would need less pressure)"
                                      : "uL/min (slow: a faster pump would need more pressure)");
    text += line("penetration", post.penetration, 1, "bore radii");
    text += line("closure pressure", post.closure_pressure, megapascal, "MPa");
    text += line("fracture length", post.fracture_length, millimetre, "mm");
    text += line("fracture azimuth", post.fracture_azimuth_deg, 1, "deg");
    if (post.peak_passed || !post.decay_rate) {
        text += line("peak force", post.peak_force, 1, "N");
        text += line("peak stress", post.peak_stress, megapascal,
                     post.peak_passed ? "MPa" : "MPa (the largest reached: no clear peak was passed)");
        text += line("peak displacement", post.peak_displacement, micrometre, "um");
    }
    text += line("peak confinement", post.peak_confinement, megapascal, "MPa");
    text += line("slip origin", post.peak_passed ? post.slip_origin : std::nullopt, micrometre, "um");
    text += line("residual stress", post.residual_stress, megapascal, "MPa");
    text += line("fracture energy", post.fracture_energy, 1,
                 post.beam_is_broken ? "J/m2" : "J/m2 (a lower bound)");
    if (!post.samples.empty()) {
        std::vector<Sample> shown = post.samples;
        if (post.stages.size() < 2 && post.last.row > shown.back().row) {
            shown.push_back(post.last);
        }
        text += '\n' + samples_text(shown);
    }
    if (post.stages.size() > 1) {
        text += '\n' + stages_text(post.stages);
    }
    return text + doubts_text(post);
}

std::string table_text(const ScaleResult& scale, bool all_fits) {
    std::vector<std::string> parts;
    if (scale.law) {
        parts.push_back(law_text(scale, *scale.law));
    }
    if (!scale.fits_past_peak.empty() && (all_fits || parts.empty())) {
        parts.push_back(
            fmt::format("Permeability at an equal slip past the peak, predicted for R = {} mm\n{}",
                        figure(scale.predict_radius, millimetre), fits_past_peak_text(scale.fits_past_peak)));
    }
    if (!scale.fits.empty() && (all_fits || parts.empty())) {
        parts.push_back(fmt::format("Permeability K = {} m2 + B/R, predicted for R = {} mm\n{}",
                                    figure(scale.matrix_permeability),
                                    figure(scale.predict_radius, millimetre), fits_text(scale.fits)));
    }
    if (scale.mohr_coulomb) {
        parts.push_back(
            (scale.is_triaxial
                 ? "Mohr-Coulomb line through the peaks, from the principal stresses\n"
                 : "Mohr-Coulomb line through the peaks: the shear apparatus's, not the rock's\n") +
            line("friction angle", scale.mohr_coulomb->friction_angle_deg, 1, "deg") +
            line("cohesion", scale.mohr_coulomb->cohesion, megapascal, "MPa"));
    }
    if (scale.hoek_brown) {
        parts.push_back(
            "Hoek-Brown envelope of intact rock\n" +
            line("compressive strength", scale.hoek_brown->compressive_strength, megapascal, "MPa") +
            line("m", scale.hoek_brown->m, 1, ""));
    }
    return fmt::format("{}", fmt::join(parts, "\n"));
}

}  // namespace mldpm
