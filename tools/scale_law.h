// The options of mldpm-scale that hand the fracture's law to other programs.
#pragma once

#include "analysis/scaling.h"
#include "core/units.h"
#include "shell/results.h"

namespace mldpm {

/// The tool writes into its members, so it must stay where it is.
class LawOptions {
public:
    explicit LawOptions(Tool& tool);

    /// Throws InputError unless each option is valid, and has the others that it needs.
    void check() const;
    /// The slip that was asked for, if any.
    [[nodiscard]] std::optional<double> slip() const;
    /// Adds each file that was asked for. Throws InputError if there is any, and the study has no law.
    void write(const ScaleResult& scale, const Case& rock, const std::vector<std::string>& inputs,
               Results& results) const;

private:
    std::string csv_path_, rocktab_path_, geos_path_;
    std::string slip_, spacing_, normal_stress_, units_ = "METRIC";
};

/// Throws InputError unless an option's text is a quantity above 0.
[[nodiscard]] double positive_option(const std::string& option, const std::string& text, Dimension dimension,
                                     std::string_view example);

}  // namespace mldpm
