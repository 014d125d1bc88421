// The keys of a case. Parsing, defaults, --print-case and the tables in docs/case.md all come from keys().
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "case/member.h"
#include "case/table_lists.h"

namespace mldpm {

/// Where a key applies.
struct Scope {
    std::vector<std::string_view> shapes{};  ///< an empty list stands for all
    bool left_to_kind = false;               ///< only in the kinds of test that list it
};

struct Key {
    std::string name;
    std::optional<Member> member;  ///< none for a laboratory value, which stands in for other keys
    ValueType type;
    Default fallback;
    Scope scope;
    std::string_view help;
    const TableList* list = nullptr;  ///< null unless the key is in a repeated section
    std::size_t table = 0;            ///< its place in that list, from 1
    std::string host{};  ///< the key of the host rock that this one stands for within a family's layers

    [[nodiscard]] std::string_view section() const {
        return std::string_view(name).substr(0, name.rfind('.'));
    }
    [[nodiscard]] std::string_view leaf() const { return std::string_view(name).substr(name.rfind('.') + 1); }
    [[nodiscard]] bool applies_to(const Case& resolved) const;
    [[nodiscard]] bool suits_shape(const Case& resolved) const;
    /// Nothing if the key does not apply, or has no value yet.
    [[nodiscard]] std::optional<Value> value_in(const Case& resolved) const;
};

/// In the order of a case file, with the keys of every family of bedding and every stage that a case may
/// have.
[[nodiscard]] const std::vector<Key>& keys();

/// Whether a family of bedding cannot have this key for itself: it chooses a law of the pores, or it turns
/// the elastic constants, where a family's own dip and strike turn its layers.
[[nodiscard]] inline bool holds_for_whole_specimen(std::string_view name) {
    return name == "pores.biot_law" || name == "pores.crack_opening" || name == "solid.dip" ||
           name == "solid.strike";
}

/// Whether the key describes the mesh, so that a run cannot change it.
[[nodiscard]] inline bool is_of_mesh(const Key& key) {
    return key.section() == "specimen" || key.section() == "grains";
}

/// The value that `fallback` gives a key, in a case that has at least the keys before it.
[[nodiscard]] std::optional<Value> default_value(const Key& key, const Default& fallback, const Case& so_far);

/// The name in lower case, with underscores between its words.
[[nodiscard]] std::string plain_key_name(std::string_view name);

/// The key of that name, in any letter case. "bedding.friction" and "bedding.solid.friction" are
/// "bedding.1.friction". Throws InputError with the nearest one if there is none.
[[nodiscard]] const Key& find_key(std::string_view name);

/// As `test.velocity = "1 um/s"`, for messages.
[[nodiscard]] std::string assignment_text(const Key& key, const Value& value);

/// The type of `test.kind`, with its choices.
[[nodiscard]] ValueType kind_choices(Kinds kinds);

/// The Markdown tables of keys and units in docs/case.md.
[[nodiscard]] std::string reference_tables(Kinds kinds);

}  // namespace mldpm
