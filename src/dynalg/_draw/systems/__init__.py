"""Pictures of systems, forests and equations."""
