@echo off
rem Double-click to check each link from a cell to Python, and get the remedy for the first that fails.
"%~dp0install.bat" doctor
