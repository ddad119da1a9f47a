"""The component table as people edit it: its columns, its checks, and the problem it states."""
