"""Importing this lets these scripts use the package mldpm of the checkout's build, whatever is installed."""
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "build/share/mldpm-python"))
