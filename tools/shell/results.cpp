#include "shell/results.h"

#include "export/csv.h"

namespace mldpm {
namespace {

bool takes_standard_output(const std::string& path) {
    return !path.empty() && is_standard_output(path);
}

}  // namespace

Results::Results(const Tool& tool, const std::string& hdf5_path, const std::string& csv_path)
    : tool_(tool),
      prints_table_(!tool.wants_json() && !takes_standard_output(hdf5_path) &&
                    !takes_standard_output(csv_path)) {
    if (!hdf5_path.empty()) {
        hdf5_.emplace(hdf5_path);
    }
    if (!csv_path.empty()) {
        csv_.emplace(csv_path);
    }
}

void Results::commit(const Provenance& provenance, const Table& rows) {
    // Both files are written out before either replaces an old one, so a full disk leaves no mixed pair.
    if (csv_) {
        csv_->write(csv_text(rows));
        csv_->flush();
    }
    if (hdf5_) {
        hdf5_->commit(provenance);
    }
    if (csv_) {
        csv_->commit();
    }
}

void Results::show(const Summary& summary, std::string_view table) const {
    if (prints_table_) {
        print(table);
    }
    tool_.report(summary);
}

}  // namespace mldpm
