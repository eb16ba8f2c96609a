@echo off
node "%~dp0..\src\main.js"
