"""From sentences to an answer: embed a shop's inbox, pick a few messages about deliveries, get the rest.

Needs `pip install sentence-transformers`. The model is downloaded at the first run.
"""

from pathlib import Path

import kinscan
from sentence_transformers import SentenceTransformer

EXAMPLES = [
    "My parcel was due on Monday and still has not come.",
    "The tracking page has shown the same depot for six days.",
    "The courier left the box with a neighbour I do not know.",
    "Can you tell me when my order will be shipped?",
]


def main() -> None:
    sentences = Path(__file__).with_name("inbox.txt").read_text(encoding="utf-8").splitlines()
    vectors = SentenceTransformer("sentence-transformers/all-MiniLM-L6-v2").encode(sentences)
    result = kinscan.search(vectors, [sentences.index(example) for example in EXAMPLES])
    print(f"{len(result)} of {len(sentences)} messages are like the {len(EXAMPLES)} examples:")
    for row, score in zip(result.rows, result.scores, strict=True):
        print(f"{score:7.2f}  {sentences[row]}")
    for note in result.notes:
        print(note)


if __name__ == "__main__":
    main()
