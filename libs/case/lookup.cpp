// Finding a key by a user's spelling of it, and a key's value in a case.
#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

#include "case/assignment.h"
#include "case/keys.h"
#include "case/table_lists.h"
#include "core/error.h"
#include "core/text.h"

namespace mldpm {
namespace {

/// Levenshtein's.
std::size_t edit_distance(std::string_view first, std::string_view second) {
    std::vector<std::size_t> row(second.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : first) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t changed = diagonal + (letter == second[j - 1] ? 0 : 1);
            diagonal = std::exchange(row[j], std::min({changed, row[j] + 1, row[j - 1] + 1}));
        }
    }
    return row.back();
}

/// The repeated section that a word names, allowing for a slip of the keyboard. Null if there is none.
const TableList* list_like(std::string_view word) {
    const auto* found = std::ranges::find_if(
        table_lists, [&](const TableList* list) { return edit_distance(word, list->name) <= 2; });
    return found == table_lists.end() ? nullptr : *found;
}

/// The last word counts most, since a right key under the wrong heading is a common slip, and so is half of
/// a key, as "confinement".
std::string nearest_name(std::string_view name, std::size_t table) {
    name = name.substr(0, 60);
    const std::string_view leaf = name.substr(name.rfind('.') + 1);
    const std::string_view section = name.substr(0, name.find('.'));
    if (const TableList* list = list_like(name)) {
        return std::string(list->name);
    }
    const auto distance = [&](const Key& key) {
        const std::string_view heading = key.list == nullptr ? key.section() : key.list->name;
        const bool is_part = leaf.size() >= 4 && key.leaf().find(leaf) != std::string_view::npos;
        const std::size_t edits = edit_distance(leaf, key.leaf());
        return std::pair(
            (is_part ? std::min<std::size_t>(edits, 2) : edits) + (name.starts_with(heading) ? 0 : 1),
            edit_distance(section, heading));
    };
    const TableList* list = list_like(section);
    const Key* nearest = nullptr;
    std::pair least(SIZE_MAX, SIZE_MAX);
    for (const Key& key : keys()) {
        const bool eligible =
            list != nullptr
                ? (key.list == list && key.table == table) || (key.list == nullptr && key.leaf() == leaf)
                : key.list == nullptr || (key.table == table && key.host.empty());
        if (const auto own = eligible ? distance(key) : least; own < least) {
            least = own;
            nearest = &key;
        }
    }
    return nearest == nullptr ? std::string(section) : nearest->name;
}

/// What to set for a quantity that a laboratory knows by another name, or that the model has no key for.
struct Hint {
    std::vector<std::string_view> leaves;
    std::string_view cure;
};

const std::vector<Hint>& hints() {
    static const std::vector<Hint> all{
        {{"confining_stress", "cell_pressure", "confinement_pressure", "sigma3", "sigma_3",
          "effective_stress", "effective_confining_pressure", "normal_stress"},
         "Set test.confining_pressure, or test.effective_confinement: that pressure less "
         "pores.biot_coefficient times the mean pore pressure."},
        {{"pore_pressure", "back_pressure", "upstream_pressure", "downstream_pressure"},
         "Set test.inlet_pressure and test.outlet_pressure."},
        {{"ucs", "compressive_strength", "uniaxial_compressive_strength", "unconfined_compressive_strength",
          "cohesion"},
         "That is a result of the lattice. Adjust solid.shear_strength until a compression test gives it."},
        {{"friction_angle", "internal_friction_angle"},
         "That is a result of the lattice. Adjust solid.friction until confined tests give it."},
        {{"strain_rate", "loading_rate", "displacement_rate"},
         "Set test.velocity, the speed of the moving end."},
        {{"grain_size", "grain_diameter"}, "Set grains.min_diameter and grains.max_diameter."},
        {{"radius"}, "Set specimen.diameter."},
        {{"length"},
         "Set specimen.height for the specimen, or solid.characteristic_length for its toughness."},
    };
    return all;
}

/// Removes a list's name and the number after it, if any, and returns that number or else 1.
std::size_t take_table(std::string_view& name, const TableList& list) {
    name.remove_prefix(list.name.size() + 1);
    const std::size_t digits = name.find_first_not_of("0123456789");
    if (digits == 0 || digits == std::string_view::npos || name[digits] != '.') {
        return 1;
    }
    std::size_t table = 0;
    std::from_chars(name.data(), name.data() + digits, table);
    if (table < 1 || table > list.most) {
        throw InputError("there is no {} {}{}.\n  The {} count from 1, up to {} at most.", list.one,
                         excerpt(name.substr(0, digits)), list.of, list.many, list.most);
    }
    name.remove_prefix(digits + 1);
    return table;
}

}  // namespace

bool Key::suits_shape(const Case& resolved) const {
    return scope.shapes.empty() || std::ranges::count(scope.shapes, resolved.specimen.shape) > 0;
}

bool Key::applies_to(const Case& resolved) const {
    return (list == nullptr || table <= list->size_in(resolved)) && suits_shape(resolved) &&
           (!scope.left_to_kind || std::ranges::count(resolved.test.listed_keys, name) > 0);
}

std::optional<Value> Key::value_in(const Case& resolved) const {
    return member && applies_to(resolved) ? member->get(resolved, type) : std::nullopt;
}

std::optional<Value> default_value(const Key& key, const Default& fallback, const Case& so_far) {
    if (fallback.source == Default::Source::fixed) {
        return read_value(key.type, split_words(fallback.text, key.type), {});
    }
    return fallback.source == Default::Source::rule && fallback.rule != nullptr ? fallback.rule(so_far)
                                                                                : std::nullopt;
}

std::string plain_key_name(std::string_view name) {
    std::string plain = lower_case(trim(plain_punctuation(name)));
    std::replace_if(
        plain.begin(), plain.end(), [](char c) { return c == '-' || c == ' '; }, '_');
    return plain;
}

const Key& find_key(std::string_view name) {
    const std::string plain = plain_key_name(name);
    std::string_view rest = plain;
    const std::size_t dot = rest.find('.');
    const TableList* list = dot == std::string_view::npos ? nullptr : find_list(rest.substr(0, dot));
    const std::size_t table = list == nullptr ? 0 : take_table(rest, *list);
    for (const Key& key : keys()) {
        if (key.list == list && key.table == table &&
            (table == 0 ? key.name == rest : key.leaf() == rest || (!rest.empty() && key.host == rest))) {
            return key;
        }
    }
    if (const std::string_view leaf = rest.substr(rest.rfind('.') + 1);
        list == &bedding_list && holds_for_whole_specimen(fmt::format("pores.{}", leaf))) {
        throw InputError(
            "a family of bedding cannot have a {0} of its own.\n  Set pores.{0}, which holds for the whole "
            "specimen.",
            leaf);
    }
    for (const Hint& hint : hints()) {
        if (std::ranges::count(hint.leaves, rest.substr(rest.rfind('.') + 1)) > 0) {
            throw InputError("unknown key \"{}\".\n  {}", excerpt(name),
                             list == &stage_list && hint.cure.starts_with("Set test.")
                                 ? replace_all(std::string(hint.cure), "test.", "stage.")
                                 : hint.cure);
        }
    }
    throw InputError("unknown key \"{}\".\n  The nearest known one is {}.", excerpt(name),
                     nearest_name(plain, std::max<std::size_t>(table, 1)));
}

ValueType kind_choices(Kinds kinds) {
    ValueType type{ValueType::Form::choice};
    for (const KindKeys& kind : kinds) {
        type.choices.push_back(kind.name);
    }
    return type;
}

std::string assignment_text(const Key& key, const Value& value) {
    return fmt::format("{} = {}", key.name, value_text(key.type, value));
}

}  // namespace mldpm
