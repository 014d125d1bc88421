// From a case file or a --set to checked settings. The only file that knows the TOML library.
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "case/assignment.h"
#include "case/keys.h"
#include "case/laboratory.h"
#include "case/settings.h"
#include "case/table_lists.h"
#include "core/error.h"
#include "core/text.h"

namespace mldpm {
namespace {

/// Calls `read`, and puts `place` before what it throws.
template <typename Read>
decltype(auto) at(std::string_view place, const Read& read) {
    try {
        return read();
    } catch (const InputError& error) {
        throw InputError("{}: {}", place, error.what());
    }
}

std::string word_of(const toml::node& node, const ValueType& type) {
    if (const auto* text = node.as_string()) {
        return text->get();
    }
    if (const auto* integer = node.as_integer()) {
        return fmt::format("{}", integer->get());
    }
    if (const auto* number = node.as_floating_point()) {
        return fmt::format("{}", number->get());
    }
    const char* what = node.is_boolean() ? "true or false"
                       : node.is_array() ? "a list within a list"
                       : node.is_table() ? "a table"
                                         : "a date or a time of day";
    throw InputError("{} does not fit here.\n  Give {}.", what, describe(type));
}

TypedValue words_of(const toml::node& node, const ValueType& type) {
    const toml::array* list = node.as_array();
    if (list == nullptr) {
        return {{word_of(node, type)}};
    }
    TypedValue words{{}, true};
    for (const toml::node& item : *list) {
        words.items.push_back(word_of(item, type));
    }
    return words;
}

bool is_section(std::string_view name) {
    const std::string lower = lower_case(name);
    return std::any_of(keys().begin(), keys().end(),
                       [&](const Key& key) { return key.table == 0 && key.section() == lower; });
}

struct Reader {
    const std::string& file;
    const std::filesystem::path& folder;
    Settings settings{};

    [[nodiscard]] std::string origin_of(const toml::node& node) const {
        return file == command_line ? file : fmt::format("{}:{}", file, node.source().begin.line);
    }

    void read(const std::string& name, const toml::node& node) {
        if (const TableList* list = find_list(plain_key_name(name))) {
            read_list(*list, node);
            return;
        }
        const std::string origin = origin_of(node);
        const toml::table* table = node.as_table();
        if (table != nullptr && name.find('.') == std::string::npos &&
            (is_section(name) || !table->empty())) {
            for (const auto& [leaf, value] : *table) {
                read(fmt::format("{}.{}", name, leaf.str()), value);
            }
            return;
        }
        if (is_section(name)) {
            throw InputError(
                "{0}: {1} is a section, and can have neither a value nor repeats.\n"
                "  Write [{1}] on a line of its own, with its keys below.",
                origin, name);
        }
        read_key(name, node);
    }

    /// A list of tables, or one table.
    void read_list(const TableList& list, const toml::node& node) {
        std::vector<const toml::node*> tables;
        if (const toml::array* array = node.as_array()) {
            for (const toml::node& table : *array) {
                tables.push_back(&table);
            }
        } else {
            tables.push_back(&node);
        }
        if (tables.size() > list.most) {
            throw InputError("{}: there are {} {}{}, but a case may have {}.\n  {}",
                             origin_of(*tables[list.most]), tables.size(), list.many, list.of, list.most,
                             list.fewer);
        }
        add(std::string(list.name), {static_cast<std::int64_t>(tables.size()), origin_of(node)});
        for (std::size_t index = 0; index < tables.size(); ++index) {
            const toml::table* table = tables[index]->as_table();
            if (table == nullptr) {
                throw InputError(
                    "{0}: {1} takes a table, or a list of tables.\n"
                    "  Write [[{1}]] with its keys below, or {1}=[{{{2}}}], or {1}=[] for none.",
                    origin_of(*tables[index]), list.name, list.example);
            }
            read_table(list.section(index + 1), *table);
        }
    }

    void read_table(const std::string& prefix, const toml::table& table) {
        for (const auto& [leaf, value] : table) {
            const std::string name = fmt::format("{}.{}", prefix, leaf.str());
            const toml::table* inner = value.as_table();
            if (inner != nullptr && (!inner->empty() || is_section(leaf.str()))) {
                read_table(name, *inner);
            } else {
                read_key(name, value);
            }
        }
    }

    void read_key(const std::string& name, const toml::node& node) {
        const std::string origin = origin_of(node);
        const Key& key = *at(origin, [&] { return &find_key(name); });
        add(key.name, {at(fmt::format("{}: {}", origin, key.name),
                          [&] { return read_value(key.type, words_of(node, key.type), folder); }),
                       origin});
    }

    void add(const std::string& name, const Setting& setting) {
        const auto [earlier, is_new] = settings.emplace(name, setting);
        if (!is_new) {
            throw InputError("{}: {} is also set at {}.\n  Give each key once.", setting.origin, name,
                             earlier->second.origin);
        }
    }
};

/// What most likely mends a line that is not valid TOML.
std::string_view likely_cure(std::string_view line, std::string_view cause) {
    constexpr auto none = std::string_view::npos;
    const std::size_t equals = line.find('=');
    if (cause.find("redefine") != none) {
        return "Give each section and each key once.";
    }
    if (plain_punctuation(line) != line) {
        return "Retype its quotes, spaces and minus signs, which a word processor has made typographic.";
    }
    if (equals == none) {
        return "A line is a heading, as [specimen], or a key and its value, as diameter = \"0.5 mm\".";
    }
    const std::string_view value = trim(line.substr(equals + 1));
    if (value.find('\\') != none) {
        return "Separate the folders of a path with /, not \\.";
    }
    if (!value.empty() && value.find_first_not_of("0123456789+-.,eE") == none) {
        return "Write a number with a decimal point and a digit on both sides of it, as 0.55.";
    }
    return "Put a word, or a number with its unit, in quotes, as \"0.5 mm\", and a list in brackets.";
}

toml::table parse_toml(std::string_view bytes, const std::string& name) {
    const std::string text = replace_all(replace_all(decode_text(bytes), "\r\n", "\n"), "\r", "\n") + "\n";
    std::vector<std::string> lines;
    std::istringstream stream(text);
    // The parser recurses at each dot of a key or a heading, so their number is bounded too.
    std::ptrdiff_t dots = 0;
    for (std::string line; std::getline(stream, line); lines.push_back(line)) {
        const std::size_t keys_end = trim(line).starts_with('[') ? line.size() : line.rfind('=') + 1;
        dots += std::ranges::count(line.substr(0, keys_end), '.');
    }
    if (bytes.size() > largest_case_file || dots > 10000) {
        throw InputError(
            "{}: the file is too large or too deeply nested for a case.\n  Check that this is the file you "
            "meant.",
            name);
    }
    if (text.find('\0') != std::string::npos) {
        throw InputError(
            "{}: the file is not text, so it is not a case.\n  A case is TOML in UTF-8, as `mldpm-gen "
            "--print-case` prints it.",
            name);
    }
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        const std::size_t number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
        const std::string& line = lines[number - 1];
        std::string_view cause = error.description();
        if (const std::size_t colon = cause.find(": "); colon != std::string_view::npos) {
            cause.remove_prefix(colon + 2);  // "Error while parsing ...: "
        }
        throw InputError("{}:{}: `{}` is not valid TOML: {}.\n  {}", name, number, excerpt(trim(line)),
                         excerpt(cause), likely_cure(line.substr(0, line.find('#')), cause));
    }
}

}  // namespace

Settings parse_case(std::string_view bytes, const std::string& name, const std::filesystem::path& folder) {
    const toml::table root = parse_toml(bytes, name);
    Reader reader{name, folder};
    for (const auto& [section, node] : root) {
        reader.read(std::string(section.str()), node);
    }
    check_one_description(reader.settings);
    return reader.settings;
}

Settings parse_assignment(std::string_view assignment) {
    const std::string origin(command_line);
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
        throw InputError("--set {} has no value.\n  Write KEY=VALUE, as in --set specimen.diameter=0.8mm.",
                         excerpt(decode_text(assignment)));
    }
    const std::string name = decode_text(assignment.substr(0, equals));
    const std::string_view bytes = assignment.substr(equals + 1);
    if (const TableList* list = find_list(plain_key_name(name))) {
        return parse_case(fmt::format("{} = {}", list->name, inline_tables(decode_text(bytes))), origin, {});
    }
    const Key& key = *at(origin, [&] { return &find_key(name); });
    // A file's name is its bytes, in whatever encoding.
    const std::string text = key.type.form == ValueType::Form::path ? std::string(bytes) : decode_text(bytes);
    const Value value = at(fmt::format("{}: {}", origin, key.name),
                           [&] { return read_value(key.type, split_words(text, key.type), {}); });
    return {{key.name, {value, origin}}};
}

}  // namespace mldpm
