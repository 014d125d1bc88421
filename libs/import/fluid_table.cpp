#include "import/fluid_table.h"

#include <algorithm>
#include <array>
#include <regex>

#include "case/fluid_rules.h"
#include "case/keys.h"
#include "core/error.h"
#include "core/text.h"
#include "import/text_lines.h"

namespace mldpm {
namespace {

using Cells = std::vector<std::string>;
using Row = std::array<double, 3>;

struct Property {
    const char *key, *name;
    const char* headings;  ///< a regular expression for its names in lower case, with CoolProp's symbols
};
constexpr std::array properties{
    Property{fluid_table::pressures, "pressure", "(abs(olute|\\.)? )?pressure( abs(olute)?)?|p"},
    Property{fluid_table::densities, "density", "(mass )?density|rho(mass)?|d(mass)?|ρ"},
    Property{fluid_table::viscosities, "viscosity", "(dynamic )?visc(osity|\\.)?|mu|eta|v|μ|µ|η"}};

/// Where a property stands in a row, and the unit that its heading gives.
struct Place {
    std::size_t column = 0;
    std::string unit;
};

Cells cells_of(std::string_view line, char separator) {
    Cells cells(1);
    bool is_quoted = false;
    for (const char letter : line) {
        if (letter == '"') {
            is_quoted = !is_quoted;
        } else if (letter == separator && !is_quoted) {
            cells.emplace_back();
        } else {
            cells.back() += letter;
        }
    }
    std::ranges::transform(cells, cells.begin(),
                           [](const std::string& cell) { return std::string(trim(cell)); });
    return cells;
}

/// The places of the three properties, if these cells are the headings. A heading is a name and perhaps a
/// unit, as "Pressure (MPa)", "p [bar]" or "p / MPa".
std::optional<std::array<Place, 3>> find_places(const Cells& cells, const TextLines& lines) {
    constexpr std::size_t longest_heading = 100;
    std::array<Place, 3> places;
    for (std::size_t k = 0; k < properties.size(); ++k) {
        const std::regex heading(
            fmt::format("#? *(?:{})(?: *[(\\[/,_] *(?:in )?([^)\\]]*)[)\\]]?)?", properties[k].headings),
            std::regex::icase);
        std::vector<Place> found;
        for (std::size_t column = 0; column < cells.size(); ++column) {
            if (std::smatch parts;
                cells[column].size() < longest_heading && std::regex_match(cells[column], parts, heading)) {
                found.push_back({column, parts[parts.size() - 1]});
            }
        }
        if (found.empty()) {
            return std::nullopt;
        }
        if (found.size() > 1) {
            throw InputError("{}: two columns could be the {}, \"{}\" and \"{}\".\n  Delete or rename one.",
                             lines.place(), properties[k].name, excerpt(cells[found[0].column]),
                             excerpt(cells[found[1].column]));
        }
        places[k] = found.front();
    }
    return places;
}

double read_cell(const Property& property, const std::string& cell, const std::string& given_unit,
                 const TextLines& lines) {
    const ValueType& type = find_key(property.key).type;
    const Dimension dimension = type.dimension.value();
    const std::string lower = lower_case(given_unit);
    if (lower.starts_with("mol") || lower == "psig" || lower == "barg") {
        throw InputError(
            "{}: the {} is in {}.\n  Give absolute pressures, and densities by mass, as in kg/m3.",
            lines.place(), property.name, excerpt(given_unit));
    }
    const std::string unit = lower.empty()                        ? si_unit(dimension)
                             : lower == "psia" || lower == "bara" ? lower.substr(0, 3)
                                                                  : given_unit;
    try {
        const std::string text = fmt::format("{} {}", cell, unit);
        const double value = parse_quantity(text, dimension);
        check_range(type, value, text);
        return value;
    } catch (const InputError& error) {
        throw InputError("{}: the {}: {}", lines.place(), property.name, error.what());
    }
}

/// Sorts the rows and drops repeats. Where a fluid boils, NIST gives the vapour and the liquid at one
/// pressure, and the liquid's is raised a little so that the density stays a function of it.
void put_in_order(std::vector<Row>& rows, const std::string& name) {
    constexpr double boiling_range = 1e-3;
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    int boilings = 0;
    for (std::size_t k = 1; k < rows.size(); ++k) {
        if (rows[k][0] == rows[k - 1][0]) {
            if (++boilings > 1) {
                throw InputError(
                    "{}: the pressure {:.6g} MPa stands in several rows.\n  Give the rows of one "
                    "temperature.",
                    name, rows[k][0] / 1e6);
            }
            const double next = k + 1 < rows.size() ? rows[k + 1][0] : HUGE_VAL;
            rows[k][0] = std::min((1 + boiling_range) * rows[k][0], (rows[k][0] + next) / 2);
        }
    }
}

}  // namespace

Settings read_fluid_table(std::string_view bytes, const std::string& name) {
    TextLines lines(bytes, name);
    std::optional<std::array<Place, 3>> places;
    char separator = ',';
    while (!places && lines.next()) {
        const auto has = [&](char letter) { return lines.line().find(letter) != std::string_view::npos; };
        separator = has('\t') ? '\t' : has(';') ? ';' : ',';
        places = find_places(cells_of(lines.line(), separator), lines);
    }
    if (!places) {
        throw InputError(
            "{}: no line has headings for the pressure, the density and the viscosity.\n"
            "  Save it as CSV, with a first line such as: pressure (MPa),density (kg/m3),viscosity (uPa s)",
            name);
    }
    const std::size_t columns = cells_of(lines.line(), separator).size();
    std::vector<Row> rows;
    while (lines.next()) {
        Cells cells = cells_of(lines.line(), separator);
        while (!cells.empty() && cells.back().empty()) {
            cells.pop_back();
        }
        // A spreadsheet's errors, such as #N/A and #DIV/0!, are no comments.
        static const std::regex failed_formula("#N/A|#[A-Z/0]{1,9}[!?]");
        if (cells.empty() ||
            (cells.front().starts_with('#') && !std::regex_match(cells.front(), failed_formula))) {
            continue;
        }
        if (cells.size() > columns) {
            throw InputError(
                "{}: the row has {} cells under {} headings.\n  Write decimals with a point, or separate the "
                "cells with semicolons.",
                lines.place(), cells.size(), columns);
        }
        cells.resize(columns);
        Row& row = rows.emplace_back();
        for (std::size_t k = 0; k < properties.size(); ++k) {
            row[k] = read_cell(properties[k], cells[(*places)[k].column], (*places)[k].unit, lines);
        }
        // No gas and no liquid in CoolProp comes near these, but a table in cP or in micropascal seconds
        // does.
        if (const auto [pressure, density, viscosity] = row;
            places->back().unit.empty() && viscosity > (density < 200 ? 1e-3 : 0.5)) {
            throw InputError(
                "{}: the viscosity {:.6g} is too high to be in Pa s.\n  Put its unit in the heading, as "
                "\"viscosity (uPa s)\".",
                lines.place(), viscosity);
        }
    }
    put_in_order(rows, name);
    if (rows.size() < 2 || rows.size() > longest_list) {
        throw InputError("{}: the table has {} different rows.\n  Give from 2 to {}.", name, rows.size(),
                         longest_list);
    }
    Settings columns_by_key;
    for (std::size_t k = 0; k < properties.size(); ++k) {
        std::vector<double> column(rows.size());
        std::ranges::transform(rows, column.begin(), [&](const Row& row) { return row[k]; });
        columns_by_key[properties[k].key] = {column, name};
    }
    return columns_by_key;
}

}  // namespace mldpm
