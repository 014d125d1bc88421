// What the user set, key by key, and the way from there to a whole case and back to text.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "case/case.h"
#include "case/kind_keys.h"

namespace mldpm {

/// One checked value, in SI units, and where it was given: "rock.toml:9" or "--set".
struct Setting {
    Value value;
    std::string origin;
};

/// The value with which a user asks for a key's rule.
constexpr std::string_view automatic = "auto";

/// The origin of what parse_assignment reads.
constexpr std::string_view command_line = "--set";

/// By full key, as "specimen.diameter" or "bedding.2.dip".
using Settings = std::map<std::string, Setting>;

/// In bytes.
constexpr std::size_t largest_case_file = std::size_t{1} << 20;

/// Reads TOML in any common encoding. `name` labels messages; relative paths are taken from `folder`.
[[nodiscard]] Settings parse_case(std::string_view bytes, const std::string& name,
                                  const std::filesystem::path& folder);

/// Reads one `--set KEY=VALUE`.
[[nodiscard]] Settings parse_assignment(std::string_view assignment);

/// Lays `later` over `settings`. Laboratory values replace the constants that they stand for, and vice versa.
/// A list of bedding or of stages replaces the whole earlier list.
void override_with(Settings& settings, const Settings& later);

/// Fills in the defaults of the test asked for, and checks the keys against each other.
/// A member whose key does not apply to the shape or the kind of test is empty, or zero if it is a size.
[[nodiscard]] Case resolve(const Settings& settings, Kinds kinds);

/// Throws InputError, naming the key, if `later` has a `specimen` or `grains` value other than the mesh's.
void check_fits_mesh(const Case& meshed, const Settings& later);

/// Sets the `specimen` and `grains` keys that would otherwise resolve to other values than the mesh was made
/// with. Their defaults follow the rock, the kind of test and the release, and a mesh outlasts a change of
/// any.
[[nodiscard]] Settings with_mesh_keys(Settings settings, const Case& meshed, Kinds kinds);

/// TOML of what the user set: a file's `case` attribute. Parsing it gives back every bit.
[[nodiscard]] std::string case_text(const Settings& settings);

/// TOML of every value that applies: a file's `resolved_case` attribute. Parsing it gives back every bit.
[[nodiscard]] std::string resolved_text(const Case& resolved);

/// The case with help, and with the keys left at their default commented out: `--print-case`.
[[nodiscard]] std::string commented_text(const Settings& settings, Kinds kinds);

/// A key on which two cases disagree, with each value as a case file would give it.
struct Difference {
    std::string key, first, second;
};
[[nodiscard]] std::vector<Difference> differences(const Case& first, const Case& second);

}  // namespace mldpm
