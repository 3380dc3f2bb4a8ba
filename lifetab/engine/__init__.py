"""Runs the dbt project: loading, checking and publishing around its models."""
