#pragma once

#include <initializer_list>
#include <string>

#include "core/error.h"
#include "laboratory/kinds.h"
#include "unit/catch.h"

namespace mldpm {

inline Settings from_file(std::string_view text) {
    return parse_case(text, "rock.toml", "/cases");
}

inline Settings from_options(std::initializer_list<std::string_view> assignments) {
    Settings settings;
    for (const std::string_view assignment : assignments) {
        override_with(settings, parse_assignment(assignment));
    }
    return settings;
}

/// Checks that `action` throws an InputError with a cure and with every one of `phrases`.
template <typename Action>
void check_refused(const Action& action, std::initializer_list<std::string_view> phrases) {
    std::string message;
    try {
        action();
    } catch (const InputError& error) {
        message = error.what();
    }
    for (const std::string_view phrase : phrases) {
        CAPTURE(message, phrase);
        CHECK(message.find(phrase) != std::string::npos);
    }
    CHECK(message.find("\n  ") != std::string::npos);
}

inline void check_file_refused(std::string_view text, std::initializer_list<std::string_view> phrases) {
    check_refused([&] { return resolve(from_file(text)); }, phrases);
}

inline void check_options_refused(std::initializer_list<std::string_view> assignments,
                                  std::initializer_list<std::string_view> phrases) {
    check_refused([&] { return resolve(from_options(assignments)); }, phrases);
}

}  // namespace mldpm
