"""Dike reliability: how likely is this dike to fail in a year?"""
