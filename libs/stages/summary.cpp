#include "stages/summary.h"

#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

namespace mldpm {
namespace {

/// A file's name need not be UTF-8, but JSON must be.
std::string dump(const nlohmann::json& value) {
    return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

Summary& Summary::add(const std::string& key, double value) {
    return std::isfinite(value) ? add_json(key, dump(value)) : *this;
}

Summary& Summary::add(const std::string& key, const std::optional<double>& value) {
    return value ? add(key, *value) : *this;
}

Summary& Summary::add(const std::string& key, const std::string& text) {
    return text.empty() ? *this : add_json(key, dump(text));
}

Summary& Summary::add(const std::string& key, const std::vector<std::string>& texts) {
    return add_json(key, dump(texts));
}

Summary& Summary::add(const std::string& key, const std::array<double, 2>& range) {
    return add_json(key, dump(range));
}

Summary& Summary::add(const std::string& key, const Summary& object) {
    return add_json(key, object.json());
}

Summary& Summary::add(const std::string& key, const std::vector<Summary>& objects) {
    std::vector<std::string> items;
    items.reserve(objects.size());
    for (const Summary& object : objects) {
        items.push_back(object.json());
    }
    return add_json(key, fmt::format("[{}]", fmt::join(items, ", ")));
}

std::string Summary::json() const {
    return fmt::format("{{{}}}", fmt::join(members_, ", "));
}

Summary& Summary::add_json(const std::string& key, const std::string& json) {
    members_.push_back(dump(key) + ": " + json);
    return *this;
}

}  // namespace mldpm
