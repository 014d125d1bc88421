// A fracture's law as the files that other programs read. docs/law.md describes each. Every
// file starts with a comment on its origin, its units and its range.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "analysis/reservoir_cell.h"

namespace mldpm {

/// One of Eclipse's systems of units.
struct DeckUnits {
    std::string_view name, pressure;
};
/// Throws InputError unless the name is METRIC, FIELD or LAB, in any letter case.
[[nodiscard]] DeckUnits deck_units(std::string_view name);

class LawFiles {
public:
    /// `inputs` names the files that the law was fitted to. `law` must outlive this.
    LawFiles(const FractureLaw& law, const std::vector<std::string>& inputs);

    /// The points, each with the law's value.
    [[nodiscard]] std::string csv() const;
    /// The keyword ROCKTAB with one table, to be included in a deck for OPM Flow or Eclipse.
    [[nodiscard]] std::string rocktab(const ReservoirCell& cell, DeckUnits units) const;
    /// GEOS's model of this form, and a table of the aperture against the stress at one slip.
    [[nodiscard]] std::string geos(double slip) const;

private:
    /// The common paragraphs and then a file's own, in short lines that each start with `mark`.
    [[nodiscard]] std::string comment(std::string_view mark, const std::vector<std::string>& own) const;
    /// Rising from 0 to `highest`, with the fitted ones, and so close that straight lines between them will
    /// do.
    [[nodiscard]] std::vector<double> table_stresses(double highest) const;

    const FractureLaw& law_;
    std::vector<std::string> paragraphs_;
};

}  // namespace mldpm
