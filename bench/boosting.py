"""Times scikit-learn on the rows that bench/boosting.ts wrote, with Assay's settings."""
import json
import sys
import time

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import roc_auc_score

folder, settings = sys.argv[1], json.loads(sys.argv[2])


def read(name: str) -> tuple[np.ndarray, np.ndarray]:
    labels = np.fromfile(f"{folder}/{name}.labels", dtype=np.uint8)
    bins = np.fromfile(f"{folder}/{name}.bins", dtype=np.uint8).reshape(len(labels), -1)
    return np.where(bins == 255, np.nan, bins), labels


rows, labels = read("train")
seconds: list[float] = []
for _ in range(settings.pop("runs")):
    model = HistGradientBoostingClassifier(early_stopping=False, **settings)
    started = time.perf_counter()
    model.fit(rows, labels)
    seconds.append(time.perf_counter() - started)
test_rows, test_labels = read("test")
print(json.dumps({"seconds": seconds, "auc": roc_auc_score(test_labels, model.predict_proba(test_rows)[:, 1])}))
