"""From texts to vectors, by a sentence model that ONNX Runtime runs."""
