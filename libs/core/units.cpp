#include "core/units.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/error.h"
#include "core/number.h"
#include "core/text.h"

namespace mldpm {
namespace {

/// A unit of measurement, equal to factor × 10^exponent of the SI unit.
struct Unit {
    std::vector<std::string> spellings;  ///< the usual one first
    int exponent = 0;
    double factor = 1;
};

struct Family {
    Dimension dimension;
    std::string_view name, example;
    std::vector<Unit> units;
    std::vector<std::string_view> customary;  ///< for printing: powers of ten, from the largest down
};

std::vector<Unit> quotients(const std::vector<Unit>& amounts, const std::vector<Unit>& times) {
    std::vector<Unit> units;
    for (const Unit& amount : amounts) {
        for (const Unit& time : times) {
            Unit unit{{}, amount.exponent - time.exponent, amount.factor / time.factor};
            for (const std::string& above : amount.spellings) {
                for (const std::string& below : time.spellings) {
                    unit.spellings.push_back(fmt::format("{}/{}", above, below));
                }
            }
            unit.spellings.push_back(fmt::format("{} {}-1", amount.spellings[0], time.spellings[0]));
            units.push_back(unit);
        }
    }
    return units;
}

std::vector<Family> make_families() {
    constexpr double inch = 0.0254, foot = 0.3048, pound = 0.45359237, standard_gravity = 9.80665;
    constexpr double psi = pound * standard_gravity / (inch * inch);
    constexpr double darcy = 9.869233e-13;
    const std::vector<Unit> lengths{{{"m", "metre", "metres", "meter", "meters"}},
                                    {{"cm"}, -2},
                                    {{"mm"}, -3},
                                    {{"um", "micron", "microns"}, -6},
                                    {{"nm"}, -9},
                                    {{"in", "inch", "inches"}, 0, inch},
                                    {{"ft", "foot", "feet"}, 0, foot},
                                    {{"mil"}, -3, inch}};
    const std::vector<Unit> times{{{"s", "sec", "second", "seconds"}},
                                  {{"ms"}, -3},
                                  {{"us"}, -6},
                                  {{"ns"}, -9},
                                  {{"min", "minute", "minutes"}, 0, 60},
                                  {{"h", "hr", "hour", "hours"}, 0, 3600},
                                  {{"d", "day", "days"}, 0, 86400}};
    // No millipascal: nobody means it for a rock, so "mpa" and "mPa" are megapascals.
    const std::vector<Unit> stresses{{{"Pa", "N/m2"}},
                                     {{"kPa", "kN/m2"}, 3},
                                     {{"MPa", "N/mm2", "MN/m2"}, 6},
                                     {{"GPa"}, 9},
                                     {{"bar"}, 5},
                                     {{"kbar"}, 8},
                                     {{"atm"}, 0, 101325},
                                     {{"psi", "psig"}, 0, psi},
                                     {{"ksi"}, 3, psi},
                                     {{"Mpsi"}, 6, psi},
                                     {{"kgf/cm2", "kg/cm2"}, 4, standard_gravity}};
    const std::vector<Unit> densities{{{"kg/m3", "kg m-3"}},
                                      {{"g/cm3", "g cm-3", "g/cc", "g/mL", "kg/L"}, 3},
                                      {{"t/m3"}, 3},
                                      {{"lb/ft3"}, 0, pound / (foot * foot * foot)}};
    // Those who model in newtons and millimetres do give viscosities in MPa s.
    const std::vector<Unit> viscosities{{{"Pa s", "Pa-s", "N s/m2"}},
                                        {{"mPa s", "mPa-s", "mpa s"}, -3},
                                        {{"uPa s"}, -6},
                                        {{"MPa s"}, 6},
                                        {{"cP", "centipoise"}, -3},
                                        {{"P", "poise"}, -1}};
    constexpr double gallon = 231 * inch * inch * inch;
    const std::vector<Unit> volumes{{{"m3"}},
                                    {{"L", "litre", "litres", "liter", "liters", "dm3"}, -3},
                                    {{"mL", "cm3", "cc"}, -6},
                                    {{"uL", "mm3"}, -9},
                                    {{"nL"}, -12},
                                    {{"pL"}, -15},
                                    {{"um3"}, -18},
                                    {{"in3"}, 0, inch * inch * inch},
                                    {{"ft3"}, 0, foot * foot * foot},
                                    {{"gal"}, 0, gallon},
                                    {{"bbl"}, 0, 42 * gallon}};
    const std::vector<Unit> permeabilities{{{"m2"}},
                                           {{"cm2"}, -4},
                                           {{"mm2"}, -6},
                                           {{"um2"}, -12},
                                           {{"nm2"}, -18},
                                           {{"D", "darcy"}, 0, darcy},
                                           {{"mD", "millidarcy"}, -3, darcy},
                                           {{"uD", "microdarcy"}, -6, darcy},
                                           {{"nD", "nanodarcy"}, -9, darcy}};
    const std::vector<Unit> fracture_energies{{{"J/m2", "J m-2", "N/m", "N m-1", "Pa m"}},
                                              {{"kJ/m2", "kJ m-2", "N/mm", "kN/m", "MPa mm"}, 3},
                                              {{"lbf/in"}, 0, psi * inch}};
    const auto times_root = [](std::string_view stress, std::string_view length, std::string_view force) {
        std::vector<std::string> spellings;
        for (const char* form : {"{} {}^0.5", "{} {}1/2", "{} {}(1/2)", "{} {}½", "{} √{}", "{} sqrt({})"}) {
            spellings.push_back(fmt::format(fmt::runtime(form), stress, length));
        }
        for (const char* form : {"{}/{}^1.5", "{}/{}3/2", "{}/{}(3/2)", "{} {}-1.5", "{} {}-3/2"}) {
            spellings.push_back(fmt::format(fmt::runtime(form), force, length));
        }
        return spellings;
    };
    const std::vector<Unit> toughnesses{{times_root("MPa", "m", "MN"), 6},
                                        {times_root("kPa", "m", "kN"), 3},
                                        {times_root("Pa", "m", "N")},
                                        {times_root("MPa", "mm", "N"), 6, std::sqrt(1e-3)},
                                        {times_root("psi", "in", "lbf"), 0, psi * std::sqrt(inch)},
                                        {times_root("ksi", "in", "kip"), 3, psi * std::sqrt(inch)}};
    const std::vector<Unit> stiffnesses{{{"N/m", "N m-1"}},
                                        {{"N/mm", "kN/m"}, 3},
                                        {{"kN/mm", "MN/m", "N/um"}, 6},
                                        {{"MN/mm", "GN/m", "kN/um"}, 9},
                                        {{"lbf/in"}, 0, psi * inch},
                                        {{"kip/in"}, 3, psi * inch}};
    std::vector<Unit> compressibilities;
    for (const Unit& stress : stresses) {
        const std::string& name = stress.spellings[0];
        if (name.find('/') == std::string::npos) {
            compressibilities.push_back(
                {{"1/" + name, "/" + name, name + "-1", "per " + name}, -stress.exponent, 1 / stress.factor});
        }
    }
    return {{Dimension::length, "length", "mm", lengths, {"m", "mm", "um", "nm"}},
            {Dimension::time, "time", "s", times, {"s", "ms", "us"}},
            {Dimension::velocity, "velocity", "um/s", quotients(lengths, times), {"m/s", "mm/s", "um/s"}},
            {Dimension::stress, "stress", "MPa", stresses, {"MPa", "kPa", "Pa"}},
            {Dimension::density, "density", "kg/m3", densities, {"kg/m3"}},
            {Dimension::viscosity, "viscosity", "Pa s", viscosities, {"Pa s"}},
            {Dimension::volume, "volume", "mL", volumes, {"m3", "L", "mL", "uL", "nL", "pL"}},
            {Dimension::flow_rate,
             "flow rate",
             "mL/min",
             quotients(volumes, times),
             {"m3/s", "L/s", "mL/s", "uL/s", "nL/s", "pL/s"}},
            {Dimension::permeability, "permeability", "m2", permeabilities, {"m2"}},
            {Dimension::fracture_energy, "fracture energy", "J/m2", fracture_energies, {"J/m2"}},
            {Dimension::toughness, "fracture toughness", "MPa m^0.5", toughnesses, {"MPa m^0.5"}},
            {Dimension::stiffness, "stiffness", "kN/mm", stiffnesses, {"kN/mm", "N/mm", "N/m"}},
            {Dimension::compressibility, "compressibility", "1/MPa", compressibilities, {"1/MPa"}}};
}

/// The units of each dimension, in the order of the enumeration Dimension.
const std::vector<Family>& families() {
    static const std::vector<Family> all = make_families();
    return all;
}

const Family& family_of(Dimension dimension) {
    return families().at(static_cast<std::size_t>(dimension));
}

/// Normalises a unit for comparison: converts it to ASCII, and removes spaces and the signs for products and
/// powers.
std::string bare_spelling(std::string_view unit) {
    std::string bare(unit);
    for (const auto& [from, to] : {std::pair{"\u00B5", "u"},
                                   {"\u03BC", "u"},
                                   {"\u039C", "u"},
                                   {"¹", "1"},
                                   {"²", "2"},
                                   {"³", "3"},
                                   {"⁻", "-"},
                                   {"·", ""},
                                   {"⋅", ""},
                                   {"∙", ""},
                                   {"•", ""}}) {
        bare = replace_all(bare, from, to);
    }
    std::erase_if(bare, [](char c) { return std::string_view(" \t.*^").find(c) != std::string_view::npos; });
    return bare;
}

/// The unit spelled exactly so, or else all that differ from it in letter case alone.
std::vector<const Unit*> matches(const Family& family, std::string_view name) {
    const std::string bare = bare_spelling(name), lower = lower_case(bare);
    std::vector<const Unit*> found;
    for (const Unit& unit : family.units) {
        for (const std::string& written : unit.spellings) {
            // Normalising is slow, and keeps a spelling's first letter.
            if (lower_case(written.substr(0, 1)) != lower.substr(0, 1)) {
                continue;
            }
            const std::string spelling = bare_spelling(written);
            if (spelling == bare) {
                return {&unit};
            }
            if (lower_case(spelling) == lower && (found.empty() || found.back() != &unit)) {
                found.push_back(&unit);
            }
        }
    }
    return found;
}

const Unit& find_unit(const Family& family, std::string_view name, std::string_view text) {
    for (const Unit& unit : family.units) {
        if (unit.spellings[0] == name) {
            return unit;
        }
    }
    const std::vector<const Unit*> found = matches(family, name);
    if (found.size() == 1) {
        return *found[0];
    }
    if (found.size() > 1) {
        throw InputError("the unit of \"{}\" is ambiguous.\n  Write {} or {}.", excerpt(text),
                         found[0]->spellings[0], found[1]->spellings[0]);
    }
    for (const Family& other : families()) {
        if (!matches(other, name).empty()) {
            throw InputError("\"{}\" is a {}, but a {} is needed.\n  Its units are {}.", excerpt(text),
                             other.name, family.name, unit_names(family.dimension));
        }
    }
    throw InputError("\"{}\" has the unknown unit \"{}\".\n  The units of {} are {}.", excerpt(text),
                     excerpt(name), family.name, unit_names(family.dimension));
}

double checked(double value, std::string_view text) {
    if (!std::isfinite(value)) {
        throw InputError("\"{}\" is too large or too small to compute with.\n  Check its exponent.",
                         excerpt(text));
    }
    return value;
}

}  // namespace

double parse_quantity(std::string_view text, Dimension dimension) {
    const Family& family = family_of(dimension);
    const std::string plain = plain_punctuation(text);
    std::string_view rest = trim(plain);
    const Decimal number = take_decimal(rest);
    if (rest.empty()) {
        throw InputError("{0} has no unit.\n  A {1} needs one, as in \"{0} {2}\".", excerpt(trim(plain)),
                         family.name, family.example);
    }
    const Unit& unit = find_unit(family, trim(rest), text);
    const double value = number.value(unit.exponent);
    return checked(unit.factor == 1 ? value : round_to_15_digits(value * unit.factor), text);
}

double parse_number(std::string_view text) {
    const std::string plain = plain_punctuation(text);
    std::string_view rest = trim(plain);
    const Decimal number = take_decimal(rest);
    if (!rest.empty()) {
        throw InputError("\"{}\" is not a plain number.\n  Write it without a unit or a percent sign.",
                         excerpt(text));
    }
    return checked(number.value(), text);
}

double parse_degrees(std::string_view text) {
    const std::string plain = plain_punctuation(text);
    std::string_view rest = trim(plain);
    const Decimal number = take_decimal(rest);
    // The ordinal sign and the ring stand in for the degree sign on many keyboards.
    constexpr std::array<std::string_view, 7> units{"", "deg", "degree", "degrees", "°", "º", "˚"};
    if (std::find(units.begin(), units.end(), lower_case(trim(rest))) == units.end()) {
        throw InputError("\"{}\" is not an angle in degrees.\n  Write it as 60, \"60 deg\" or \"60°\".",
                         excerpt(text));
    }
    return checked(number.value(), text);
}

std::string format_quantity(double value, Dimension dimension) {
    const Family& family = family_of(dimension);
    std::string_view name;
    int exponent = 0;
    for (const std::string_view candidate : family.customary) {
        name = candidate;
        exponent = find_unit(family, name, name).exponent;
        if (value == 0 || std::abs(value) >= Decimal{"0.1"}.value(exponent)) {
            break;
        }
    }
    return fmt::format("{} {}", format_number(value, -exponent), name);
}

std::vector<UnitSize> unit_sizes() {
    std::vector<UnitSize> sizes;
    for (const Family& family : families()) {
        for (const Unit& unit : family.units) {
            for (const std::string& spelling : unit.spellings) {
                sizes.push_back({family.name, spelling,
                                 round_to_15_digits(Decimal{"1"}.value(unit.exponent) * unit.factor)});
            }
        }
    }
    return sizes;
}

std::string si_unit(Dimension dimension) {
    const auto is_si = [](const Unit& unit) { return unit.exponent == 0 && unit.factor == 1; };
    return std::ranges::find_if(family_of(dimension).units, is_si)->spellings.front();
}

std::string_view dimension_name(Dimension dimension) {
    return family_of(dimension).name;
}

std::string unit_names(Dimension dimension) {
    if (dimension == Dimension::velocity) {
        return "any length over any time, as um/s or mm/min";
    }
    if (dimension == Dimension::flow_rate) {
        return "any volume over any time, as mL/min or m3/s";
    }
    std::vector<std::string_view> names;
    for (const Unit& unit : family_of(dimension).units) {
        names.emplace_back(unit.spellings[0]);
    }
    return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace mldpm
