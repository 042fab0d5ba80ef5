"""What a study is: its file, the contract of a model, the built-in models and the bundled studies."""
