// The value of a key that only some kinds of test take.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "core/error.h"

namespace mldpm {

/// A key's name as a template argument.
template <std::size_t size>
struct KeyName {
    std::array<char, size> letters{};

    constexpr KeyName(const char (&name)[size]) { std::copy_n(name, size, letters.begin()); }
};

/// Reads as a T if the kind of test lists the key. If it does not, reading throws Failure, so that a key
/// that a kind forgot to list cannot pass for 0. Code that serves every kind uses `value_or`.
template <typename T, KeyName key>
struct Listed : std::optional<T> {
    using std::optional<T>::optional;

    operator T() const {
        if (!this->has_value()) {
            throw Failure(
                "the kind of test reads {}, but does not list that key.\n  Add it to the kind's keys.",
                key.letters.data());
        }
        return **this;
    }
};

}  // namespace mldpm
